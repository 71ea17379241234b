import { Controller, Get, HttpCode, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { canonicalAddress } from '#net';
import { Access } from '../../access/access-rule.js';
import { AddressDescriber } from '../../backends/address-describer.js';
import { PartialAnswer } from '../../backends/partial.js';
import { jsonBodyOf } from '../../http/body.js';
import { CurrentExchange, Exchange } from '../../http/exchange.js';
import { parsedWith, parseParameters, parsePathPart } from '../../http/parameters.js';
import { Area, Describe } from '../../openapi/describe.js';
import { renderAddressInFull } from '../address-rendering.js';
import { asked, type Envelope, envelope } from '../envelope.js';
import { References } from '../links.js';
import { Contacts } from './contacts.js';
import { atQuery, listsQuery, nextCursor } from './lists.js';
import { NamesInside } from './names-inside.js';
import { Owners } from './owners.js';

const MAX_ADDRESSES = 10_000;
const BULK_ERROR = `must be a list of 1 to ${MAX_ADDRESSES} addresses`;

const bulkBody = z.strictObject({
  addresses: z
    .array(parsedWith(canonicalAddress), { error: BULK_ERROR })
    .min(1, BULK_ERROR)
    .max(MAX_ADDRESSES, BULK_ERROR),
});

@Controller('v1/ip')
@Area('Networks')
@Access('anonymous')
export class AddressesController {
  constructor(
    private readonly addresses: AddressDescriber,
    private readonly names: NamesInside,
    private readonly contacts: Contacts,
    private readonly owners: Owners,
  ) {}

  @Get(':address')
  @Describe('Look up an address', { query: listsQuery, reply: 'address' })
  async one(@Param('address') given: string, @CurrentExchange() exchange: Exchange): Promise<Envelope> {
    asked(exchange, 'lookup_address', { address: given });
    const address = parsePathPart(canonicalAddress, given);
    const lists = parseParameters(listsQuery, exchange.request.query);
    const query = asked(exchange, 'lookup_address', { address, at: lists.at });

    const partial = new PartialAnswer(exchange.context);
    const [descriptions, names] = await Promise.all([
      this.addresses.describe([address], partial, { at: lists.at, withPeriods: true }),
      this.names.find([address], lists, exchange.caller, partial),
    ]);
    const subject = {
      addresses: new Map([[address, descriptions.get(address)?.enrichment]]),
      names: names.keys?.names.map(({ name }) => name) ?? [],
    };
    const [contacts, companies] = await Promise.all([
      this.contacts.of(subject, partial),
      this.owners.of({ address }, exchange.caller, partial),
    ]);
    const references = new References();
    const record = {
      ...renderAddressInFull(address, descriptions.get(address), references.network),
      ...names.keys,
      companies,
      contacts,
    };
    const meta = { partial: partial.missing, next_cursor: nextCursor(lists, names.next) };
    return envelope(exchange, query, { records: [record], references: references.objects }, meta);
  }

  @Post()
  @HttpCode(200)
  @Describe('Look up many addresses', { query: atQuery, body: bulkBody, reply: 'addresses' })
  async many(@CurrentExchange() exchange: Exchange): Promise<Envelope> {
    asked(exchange, 'lookup_addresses');
    const { at } = parseParameters(atQuery, exchange.request.query);
    const { addresses } = parseParameters(bulkBody, await jsonBodyOf(exchange));
    const query = asked(exchange, 'lookup_addresses', { count: addresses.length, at });

    const partial = new PartialAnswer(exchange.context);
    const descriptions = await this.addresses.describe(
      [...new Set(addresses)],
      partial,
      at === undefined ? undefined : { at },
    );
    const references = new References();
    const records = addresses.map((address) =>
      renderAddressInFull(address, descriptions.get(address), references.network),
    );
    return envelope(
      exchange,
      query,
      { records, references: references.objects },
      { partial: partial.missing },
    );
  }
}
