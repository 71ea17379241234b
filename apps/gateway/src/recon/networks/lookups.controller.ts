import { Controller } from '@nestjs/common';
import * as api from '#api';
import { ListCompaniesRequest } from '#contracts/attribution/v1/companies';
import { SearchRequest } from '#contracts/subdomains/v1/subdomains';
import { hasKey, scopeOf } from '../../access/caller.js';
import { AddressDescriber, enrichmentOf } from '../../backends/address-describer.js';
import { Backends } from '../../backends/backends.js';
import { PartialAnswer } from '../../backends/partial.js';
import type { Exchange } from '../../http/exchange.js';
import type { Input } from '../../http/parameters.js';
import { Route } from '../../http/route.js';
import {
  renderAddressInFull,
  renderAllocation,
  renderDelegation,
  renderEnrichment,
  renderHolder,
  renderListingInFull,
} from '../address-rendering.js';
import { linkedEnvelope } from '../envelope.js';
import { References } from '../links.js';
import { ContactFinder } from './contacts.js';
import { HostedNameFinder } from './hosted-names.js';

/** Describes an address, a name, a prefix or an AS, from the answers of several services. */
@Controller()
export class LookupsController {
  constructor(
    private readonly backends: Backends,
    private readonly describer: AddressDescriber,
    private readonly names: HostedNameFinder,
    private readonly contacts: ContactFinder,
  ) {}

  @Route('GET /v1/ip/{address}')
  async address(
    exchange: Exchange,
    { path, query }: Input<'GET /v1/ip/{address}'>,
  ): Promise<api.LinkedEnvelope<api.AddressLookup>> {
    const { address } = path;
    exchange.echo({ address, at: query.at });

    const partial = new PartialAnswer(exchange.context);
    const [descriptions, names] = await Promise.all([
      this.describer.describe([address], partial, { at: query.at, withPeriods: true }),
      this.names.find([address], query, exchange.caller, partial),
    ]);
    const subject = {
      addresses: new Map([[address, descriptions.get(address)?.enrichment]]),
      names: names.keys.names?.map(({ name }) => name),
    };
    const [contacts, companies] = await Promise.all([
      this.contacts.find(subject, partial),
      this.companiesOwning({ address }, exchange, partial),
    ]);
    const references = new References();
    const record: api.AddressLookup = {
      ...renderAddressInFull(address, descriptions.get(address), references.network),
      ...names.keys,
      companies,
      contacts,
    };
    const meta = { partial: partial.missing, next_cursor: nextCursor(query, names.next) };
    return linkedEnvelope(exchange, [record], references, meta);
  }

  @Route('POST /v1/ip')
  async addresses(
    exchange: Exchange,
    { query, body }: Input<'POST /v1/ip'>,
  ): Promise<api.LinkedEnvelope<api.BulkAddress>> {
    const { addresses } = body;
    exchange.echo({ count: addresses.length, at: query.at });

    const partial = new PartialAnswer(exchange.context);
    const options = query.at === undefined ? undefined : { at: query.at };
    const descriptions = await this.describer.describe([...new Set(addresses)], partial, options);
    const references = new References();
    const records = addresses.map((address) =>
      renderAddressInFull(address, descriptions.get(address), references.network),
    );
    return linkedEnvelope(exchange, records, references, { partial: partial.missing });
  }

  /** Says where a name is hosted, whose it is, and whom to notify. The name need never have been seen. */
  @Route('GET /v1/names/{name}')
  async name(
    exchange: Exchange,
    { path }: Input<'GET /v1/names/{name}'>,
  ): Promise<api.LinkedEnvelope<api.NameLookup>> {
    const { name } = path;
    exchange.echo({ name });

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
    const record: api.NameLookup = {
      type: 'subdomain',
      name,
      first_seen: seen?.firstSeen,
      last_seen: seen?.lastSeen,
      seen_by: seen?.seenBy,
      cname: seen?.cname.length ? seen.cname : undefined,
      addresses: chunks && addresses.map((address) => references.address(address, descriptions.get(address))),
      holder: registration?.holder && renderHolder(registration.holder),
      companies: await this.companiesOwning({ domain: name }, exchange, partial),
      contacts: await this.contacts.find(subject, partial),
    };
    return linkedEnvelope(exchange, [record], references, { partial: partial.missing });
  }

  @Route('GET /v1/prefixes/{address}/{length}')
  async prefix(
    exchange: Exchange,
    { path, query }: Input<'GET /v1/prefixes/{address}/{length}'>,
  ): Promise<api.LinkedEnvelope<api.PrefixLookup>> {
    const prefix = path.address;
    const { at, limit, cursor } = query;
    exchange.echo({ prefix, at });

    const request = { prefix, at, limit, offset: cursor.offset };
    const described = await this.backends.enrichment.describePrefix(request, exchange.context);
    const { keys, meta } = await this.contentsOf([prefix], described.insideTotal, query, exchange);
    const references = new References();
    const enrichment = enrichmentOf(described.facts!, described.networks);
    const record: api.PrefixLookup = {
      type: 'netpref',
      prefix,
      ...renderEnrichment(enrichment, references.network),
      ...renderDelegation(enrichment),
      routes: described.inside.map(references.network),
      ...keys,
    };
    return linkedEnvelope(exchange, [record], references, meta);
  }

  @Route('GET /v1/asns/{asn}')
  async autonomousSystem(
    exchange: Exchange,
    { path, query }: Input<'GET /v1/asns/{asn}'>,
  ): Promise<api.LinkedEnvelope<api.AsLookup>> {
    const { asn } = path;
    const { at, limit, cursor } = query;
    exchange.echo({ asn, at });

    const { system, allocation, holder, networks } = await this.backends.enrichment.describeAs(
      { asn, at },
      exchange.context,
    );
    const prefixes = networks.map(({ prefix }) => prefix);
    const { keys, meta } = await this.contentsOf(prefixes, networks.length, query, exchange);
    const references = new References();
    const record: api.AsLookup = {
      type: 'asn',
      asn,
      name: system?.name || undefined,
      allocation: allocation && renderAllocation(allocation),
      holder: holder && renderHolder(holder),
      routes: networks.slice(cursor.offset, cursor.offset + limit).map(references.network),
      ...keys,
    };
    return linkedEnvelope(exchange, [record], references, meta);
  }

  /** A page of the listings and names in some prefixes, as a record's keys, with the `_meta` of that page. */
  private async contentsOf(
    prefixes: string[],
    routesTotal: number,
    query: api.LookupQuery,
    exchange: Exchange,
  ): Promise<{ keys: Omit<api.NetworkContents, 'routes'>; meta: Partial<api.Meta> }> {
    const partial = new PartialAnswer(exchange.context);
    const request = { prefixes, at: query.at, limit: query.limit, offset: query.cursor.offset };
    const [listed, names] = await Promise.all([
      partial.from('reputation', (context) => this.backends.reputation.findListings(request, context)),
      this.names.find(prefixes, query, exchange.caller, partial),
    ]);
    const longestList = Math.max(routesTotal, listed?.total ?? 0);
    return {
      keys: {
        routes_total: routesTotal,
        listings: listed?.listings.map(renderListingInFull),
        listings_total: listed?.total,
        ...names.keys,
      },
      meta: { partial: partial.missing, next_cursor: nextCursor(query, names.next, longestList) },
    };
  }

  /** The companies that an address or a name belongs to. Only a caller with a key is told. */
  private async companiesOwning(
    subject: { address?: string; domain?: string },
    { caller }: Exchange,
    partial: PartialAnswer,
  ): Promise<api.CompanyName[] | undefined> {
    if (!hasKey(caller)) return undefined;
    const request = ListCompaniesRequest.create({ ...subject, scope: scopeOf(caller) });
    const found = await partial.from('attribution', (context) =>
      this.backends.companies.listCompanies(request, context),
    );
    return found?.companies.map(({ guid, name }) => ({ guid, name }));
  }
}

/** One cursor pages the routes, listings and names together. It is null once all three have ended. */
function nextCursor(
  { cursor, limit }: api.LookupQuery,
  names: string | undefined,
  longestList = 0,
): string | null {
  const offset = cursor.offset + limit;
  return names || longestList > offset ? api.formatLookupCursor({ offset, names }) : null;
}
