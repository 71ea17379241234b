import { Injectable } from '@nestjs/common';
import type { SearchSummary } from '#contracts/subdomains/v1/subdomains';
import { Failure, mapAhead, type RequestContext } from '#runtime';
import { AddressDescriber } from '../../backends/address-describer.js';
import { PartialAnswer } from '../../backends/partial.js';
import { SubdomainFinder } from '../../backends/subdomain-finder.js';
import type { Exchange } from '../../http/exchange.js';
import { refusalFrom } from '../../http/refusal.js';
import { envelope, type Meta, type Query } from '../envelope.js';
import { EnvelopeWriter } from '../envelope-writer.js';
import { word } from '../errors.js';
import { INLINE, type Links } from '../links.js';
import { RecordRenderer } from './record-rendering.js';
import { cursorAfter, isLive, type SearchPlan } from './search-plan.js';

interface SearchMeta extends Omit<Meta, 'request_id'> {
  readonly live?: { readonly lookups: number; readonly failed: number };
}

/** One chunk of an answer. */
interface Run {
  readonly records: object[];
  readonly lastName: string | undefined;
  readonly summary: SearchSummary | undefined;
}

/** Composes a search's answer from the subdomains, enrichment and reputation services. */
@Injectable()
export class SubdomainAnswers {
  constructor(
    private readonly finder: SubdomainFinder,
    private readonly addresses: AddressDescriber,
  ) {}

  /** One page as JSON, with its objects as references. */
  async page(plan: SearchPlan, query: Query, exchange: Exchange): Promise<Buffer> {
    const partial = new PartialAnswer(exchange.context);
    const writer = new EnvelopeWriter();
    let summary: SearchSummary | undefined;
    let returned = 0;
    for await (const run of this.runs(plan, writer.references, partial, exchange.context)) {
      writer.add(run.records);
      returned += run.records.length;
      ({ summary } = run);
    }
    return writer.finish(
      envelope(exchange, query, { records: [] }, metaOf(plan, summary, returned, partial)),
    );
  }

  /** Runs of self-contained records, then one object that says whether the stream is complete. */
  async *stream(plan: SearchPlan, exchange: Exchange, context: RequestContext): AsyncGenerator<object[]> {
    const partial = new PartialAnswer(context);
    const request_id = context.requestId;
    let summary: SearchSummary | undefined;
    let returned = 0;
    let lastName = '';
    try {
      for await (const run of this.runs(plan, INLINE, partial, context)) {
        ({ summary } = run);
        if (run.lastName === undefined) continue;
        yield run.records;
        returned += run.records.length;
        ({ lastName } = run);
      }
      yield [{ _meta: { complete: true, ...metaOf(plan, summary, returned, partial), request_id } }];
    } catch (thrown) {
      if (returned === 0) throw thrown;
      const meta = {
        complete: false,
        returned,
        next_cursor: cursorAfter(lastName),
        partial: partial.missing,
        request_id,
      };
      yield [{ _meta: meta, error: word(refusalFrom(thrown, exchange)).error }];
    }
  }

  /** While one chunk is rendered here, the services describe the next and read those after it. */
  private async *runs(
    plan: SearchPlan,
    links: Links,
    partial: PartialAnswer,
    context: RequestContext,
  ): AsyncGenerator<Run> {
    const renderer = new RecordRenderer(plan.options, plan.fields, links);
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
): SearchMeta {
  if (!summary) throw new Failure('internal', 'the search ended without its summary');
  if (summary.total === 0) throw new Failure('not_found', `no subdomain of ${plan.request.domain} matches`);
  return {
    total: summary.total,
    returned,
    next_cursor: cursorAfter(summary.nextAfter),
    partial: partial.missing,
    ...(isLive(plan.options) && { live: { lookups: summary.liveLookups, failed: summary.liveFailures } }),
  };
}
