import type { StreamedSubdomain } from '#api';
import type { Call } from '#api/http';
import { type Gateway, ignoreEmptyResult } from '../client/gateway.js';

const ROUTE = 'POST /v1/subdomains/{domain}';

/** One search, followed over all its pages, with counts of what the answer has and lacks. */
export class Search {
  returned = 0;
  total = 0;
  lookups = 0;
  failedLookups = 0;
  readonly missingServices = new Set<string>();
  private cursor: string | undefined;

  /** The call's `limit` is for all the pages together. */
  constructor(
    private readonly gateway: Gateway,
    private readonly call: Call<typeof ROUTE>,
  ) {}

  /** The records, a few at a time as they arrive. Throws if the answer breaks off. */
  async *batches(): AsyncGenerator<StreamedSubdomain[]> {
    try {
      do yield* this.page();
      while (this.cursor !== undefined && this.returned < (this.call.query?.limit ?? Infinity));
    } catch (error) {
      ignoreEmptyResult(error);
    }
  }

  private async *page(): AsyncGenerator<StreamedSubdomain[]> {
    const { query } = this.call;
    const limit = query?.limit && query.limit - this.returned;
    const stream = this.gateway.stream(ROUTE, {
      ...this.call,
      query: { ...query, limit, cursor: this.cursor },
    });
    for await (const records of stream.batches()) {
      this.returned += records.length;
      yield records;
    }
    const { total, next_cursor, partial, live } = stream.meta;
    this.total = Math.max(this.total, total ?? 0);
    this.cursor = next_cursor ?? undefined;
    this.lookups += live?.lookups ?? 0;
    this.failedLookups += live?.failed ?? 0;
    for (const service of partial) this.missingServices.add(service);
  }
}
