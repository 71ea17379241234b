import { Controller } from '@nestjs/common';
import type * as api from '#api';
import type { SearchSummary } from '#contracts/subdomains/v1/subdomains';
import { booleanSetting, Failure, mapAhead, type RequestContext } from '#runtime';
import { hasKey } from '../../access/caller.js';
import { AddressDescriber } from '../../backends/address-describer.js';
import { PartialAnswer } from '../../backends/partial.js';
import { SubdomainFinder } from '../../backends/subdomain-finder.js';
import type { Exchange } from '../../http/exchange.js';
import { type Lines, streamLines } from '../../http/ndjson.js';
import type { Payload } from '../../http/payload.js';
import { refusalFrom } from '../../http/refusal.js';
import { Route } from '../../http/route.js';
import { envelope } from '../envelope.js';
import { EnvelopeWriter } from '../envelope-writer.js';
import { renderError } from '../errors.js';
import { INLINE, type Links } from '../links.js';
import { cursorAfter, readSearchPlan, type SearchPlan } from './search-plan.js';
import { SubdomainRenderer } from './subdomain-renderer.js';

type SubdomainRecord<Link> = api.Selectable<api.Subdomain<Link>>;
type Page = Payload<'application/json', api.LinkedEnvelope<SubdomainRecord<api.Reference>, api.SearchMeta>>;

/** The records of one chunk from the service. The last batch has the summary. */
interface Batch<Link> {
  readonly records: SubdomainRecord<Link>[];
  readonly lastName: string | undefined;
  readonly summary: SearchSummary | undefined;
}

/** Composes a search's answer from the subdomains, enrichment and reputation services. */
@Controller()
export class SubdomainsController {
  private readonly allowsAnonymousLive = booleanSetting('RECON_ANONYMOUS_LIVE', true);

  constructor(
    private readonly finder: SubdomainFinder,
    private readonly addresses: AddressDescriber,
  ) {}

  @Route('POST /v1/subdomains/{domain}', readSearchPlan)
  search(exchange: Exchange, plan: SearchPlan): Promise<Page | Lines<api.SearchLine>> {
    if (plan.isLive && !hasKey(exchange.caller) && !this.allowsAnonymousLive) {
      throw new Failure('forbidden', 'live lookups need an API key on this server');
    }
    if (!plan.isStreamed) return this.page(plan, exchange);
    const transfer = exchange.transfer();
    return streamLines(exchange, transfer, this.lines(plan, exchange, transfer));
  }

  /** One page as JSON, with its addresses and networks as references. */
  private async page(plan: SearchPlan, exchange: Exchange): Promise<Page> {
    const partial = new PartialAnswer(exchange.context);
    const writer = new EnvelopeWriter<SubdomainRecord<api.Reference>>();
    let summary: SearchSummary | undefined;
    let returned = 0;
    for await (const batch of this.batches(plan, writer.references, partial, exchange.context)) {
      writer.add(batch.records);
      returned += batch.records.length;
      ({ summary } = batch);
    }
    return writer.finish(envelope(exchange, [], metaOf(plan, summary, returned, partial)));
  }

  /** Self-contained records, and then one line that says whether the stream is complete. */
  private async *lines(
    plan: SearchPlan,
    exchange: Exchange,
    context: RequestContext,
  ): AsyncGenerator<api.SearchLine[]> {
    const partial = new PartialAnswer(context);
    const request_id = context.requestId;
    let summary: SearchSummary | undefined;
    let returned = 0;
    let lastName = '';
    try {
      for await (const batch of this.batches(plan, INLINE, partial, context)) {
        ({ summary } = batch);
        if (batch.lastName === undefined) continue;
        yield batch.records;
        returned += batch.records.length;
        ({ lastName } = batch);
      }
      yield [{ _meta: { complete: true, ...metaOf(plan, summary, returned, partial), request_id } }];
    } catch (thrown) {
      if (returned === 0) throw thrown;
      const meta = { returned, next_cursor: cursorAfter(lastName), partial: partial.missing, request_id };
      yield [{ _meta: { complete: false, ...meta }, error: renderError(refusalFrom(thrown, exchange)) }];
    }
  }

  /** While one chunk is rendered here, the services describe the next and read those after it. */
  private async *batches<Link>(
    plan: SearchPlan,
    links: Links<Link>,
    partial: PartialAnswer,
    context: RequestContext,
  ): AsyncGenerator<Batch<Link>> {
    const renderer = new SubdomainRenderer(plan, links);
    const described = mapAhead(await this.finder.search(plan.request, context), async (chunk) => ({
      chunk,
      descriptions: await this.addresses.describe(renderer.addressesToDescribe(chunk.subdomains), partial),
    }));
    for await (const { chunk, descriptions } of described) {
      const records = chunk.subdomains.map((subdomain) => renderer.render(subdomain, descriptions));
      yield { records, lastName: chunk.subdomains.at(-1)?.name, summary: chunk.summary };
    }
  }
}

function metaOf(
  plan: SearchPlan,
  summary: SearchSummary | undefined,
  returned: number,
  partial: PartialAnswer,
): Omit<api.SearchMeta, 'request_id'> {
  if (!summary) throw new Failure('internal', 'the search ended without its summary');
  if (summary.total === 0) throw new Failure('not_found', `no subdomain of ${plan.request.domain} matches`);
  return {
    total: summary.total,
    returned,
    next_cursor: cursorAfter(summary.nextAfter),
    partial: partial.missing,
    ...(plan.isLive && { live: { lookups: summary.liveLookups, failed: summary.liveFailures } }),
  };
}
