import { Controller, Get, Param } from '@nestjs/common';
import { SearchRequest } from '#contracts/subdomains/v1/subdomains';
import { parseDomain } from '#net';
import { Access } from '../../access/access-rule.js';
import { scopeOf } from '../../access/caller.js';
import { AddressDescriber } from '../../backends/address-describer.js';
import { Backends } from '../../backends/backends.js';
import { PartialAnswer } from '../../backends/partial.js';
import { CurrentExchange, Exchange } from '../../http/exchange.js';
import { parsePathPart } from '../../http/parameters.js';
import { Area, Describe } from '../../openapi/describe.js';
import { renderHolder } from '../address-rendering.js';
import { asked, type Envelope, envelope } from '../envelope.js';
import { References } from '../links.js';
import { Contacts } from './contacts.js';
import { Owners } from './owners.js';

@Controller('v1/names')
@Area('Networks')
export class NamesController {
  constructor(
    private readonly backends: Backends,
    private readonly describer: AddressDescriber,
    private readonly contacts: Contacts,
    private readonly owners: Owners,
  ) {}

  /** Where a name is hosted, whose it is, and whom to tell. It need never have been seen. */
  @Get(':name')
  @Access('anonymous')
  @Describe('Find where a name is hosted, and whom to notify', { reply: 'name' })
  async show(@Param('name') given: string, @CurrentExchange() exchange: Exchange): Promise<Envelope> {
    asked(exchange, 'lookup_name', { name: given });
    const name = parsePathPart(parseDomain, given);
    const query = asked(exchange, 'lookup_name', { name });

    const partial = new PartialAnswer(exchange.context);
    const search = SearchRequest.create({
      domain: name,
      includeApex: true,
      limit: 1,
      scope: scopeOf(exchange.caller),
    });
    const [chunks, registration] = await Promise.all([
      partial.from('subdomains', (context) =>
        Array.fromAsync(this.backends.subdomains.searchStored(search, context)),
      ),
      partial.from('enrichment', (context) => this.backends.enrichment.describeDomain({ name }, context)),
    ]);
    const seen = chunks?.flatMap(({ subdomains }) => subdomains).find((one) => one.name === name);
    const addresses = [...(seen?.ipv4 ?? []), ...(seen?.ipv6 ?? [])].map(({ address }) => address);
    const descriptions = await this.describer.describe(addresses, partial);
    const subject = {
      addresses: new Map(addresses.map((address) => [address, descriptions.get(address)?.enrichment])),
      domain: { name, holder: registration?.holder },
    };

    const references = new References();
    const record = {
      type: 'subdomain',
      name,
      first_seen: seen?.firstSeen,
      last_seen: seen?.lastSeen,
      cname: seen?.cname.length ? seen.cname : undefined,
      addresses: chunks && addresses.map((address) => references.address(address, descriptions.get(address))),
      holder: registration?.holder && renderHolder(registration.holder),
      companies: await this.owners.of({ domain: name }, exchange.caller, partial),
      contacts: await this.contacts.of(subject, partial),
    };
    return envelope(
      exchange,
      query,
      { records: [record], references: references.objects },
      { partial: partial.missing },
    );
  }
}
