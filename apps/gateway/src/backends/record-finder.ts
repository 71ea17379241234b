import { Injectable } from '@nestjs/common';
import type { FindRequest, FindResponse } from '#contracts/subdomains/v1/records';
import { coalesce } from '#rpc';
import { Failure, type RequestContext } from '#runtime';
import { Backends } from './backends.js';

const MAX_BATCH = 100;
// Nearly every name and address has fewer records than this.
const MAX_SMALL_ANSWER = 500;

/** Finds passive DNS records: in a call shared with other requests, and by a stream where there are many. */
@Injectable()
export class RecordFinder {
  private readonly lookUp = coalesce<FindRequest, FindResponse | undefined>(async (requests, context) => {
    const answers = new Map<FindRequest, FindResponse>();
    await Promise.all(groupByOptions(requests).map((group) => this.lookUpGroup(group, answers, context)));
    return requests.map((request) => answers.get(request));
  }, MAX_BATCH);

  constructor(private readonly backends: Backends) {}

  /** The whole answer where it is small, and otherwise undefined. */
  async findIfSmall(request: FindRequest, context: RequestContext): Promise<FindResponse | undefined> {
    const limit = Math.min(request.limit || Infinity, MAX_SMALL_ANSWER);
    const [found] = await this.lookUp([{ ...request, limit }], context);
    return found && found.records.length >= pageSizeOf(request, found.total) ? found : undefined;
  }

  stream(request: FindRequest, context: RequestContext): AsyncIterable<FindResponse> {
    return this.backends.records.find(request, context);
  }

  /** Leaves the group unanswered where its results are too large for one message. */
  private async lookUpGroup(
    group: readonly FindRequest[],
    answers: Map<FindRequest, FindResponse>,
    context: RequestContext,
  ): Promise<void> {
    try {
      const { results } = await this.backends.records.lookup(
        { ...group[0]!, queries: group.map(({ query }) => query) },
        context,
      );
      results.forEach((result, index) => answers.set(group[index]!, result));
    } catch (error) {
      if (!(error instanceof Failure) || error.kind !== 'too_large') throw error;
    }
  }
}

/** Callers share a call only where all but the query is the same, their rights included. */
function groupByOptions(requests: readonly FindRequest[]): FindRequest[][] {
  // Most requests share one filter object, so each distinct one is serialised only once.
  const filters = new Map<FindRequest['filter'], string>();
  const groups = Map.groupBy(requests, ({ scope, filter, offset, limit }) => {
    if (!filters.has(filter)) filters.set(filter, JSON.stringify(filter));
    return `${scope?.everything} ${scope?.customer} ${offset} ${limit} ${filters.get(filter)}`;
  });
  return [...groups.values()];
}

/** How many records a request's page has, given how many match in all. */
export function pageSizeOf({ offset, limit }: FindRequest, total: number): number {
  return Math.min(Math.max(total - offset, 0), limit || Infinity);
}

/** A time as a record filter's `until`. To the service 0 means no bound, so the first second of 1970 becomes 1. */
export function untilBound(time: number | undefined): number {
  return time === undefined ? 0 : Math.max(time, 1);
}
