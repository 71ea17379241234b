import type { LoadRoutesRequest, Route } from '#contracts/enrichment/v1/enrichment';
import type { Snapshot } from '#contracts/snapshot/v1/snapshot';
import { Malformed, parsePrefix } from '#net';
import { parseOrigin } from '../values/numbers.js';
import { prefixesOf } from '../values/ranges.js';
import { SnapshotSink } from './snapshot.js';

export interface RawRoute {
  readonly prefix: string;
  /** AS numbers, plain or in the dotted notation of RFC 5396. */
  readonly origins: readonly string[];
}

const MAX_ORIGINS = 1000;

/** Turns what a format read into a routing table. */
export class RouteSink extends SnapshotSink<Route, LoadRoutesRequest> {
  protected readonly nameOption = 'source';

  route(raw: RawRoute): void {
    this.file.tally.skipIfMalformed(this.take, raw);
  }

  /** A range counts as one record, however many prefixes it needs. One with no origin is valid, but adds no route. */
  range(first: string, last: string, origin: number | undefined): void {
    this.file.tally.skipIfMalformed(() => {
      const prefixes = prefixesOf(`${first} - ${last}`);
      this.file.tally.accepted++;
      if (origin === undefined) return;
      for (const prefix of prefixes) this.add({ prefix: prefix.text, origins: [origin] }, prefix);
    }, undefined);
  }

  protected pack(entries: Route[], snapshot: Snapshot | undefined): LoadRoutesRequest {
    return { routes: entries, snapshot };
  }

  private readonly take = (raw: RawRoute): void => {
    const prefix = parsePrefix(raw.prefix);
    if (raw.origins.length > MAX_ORIGINS) throw new Malformed(raw.prefix, `has over ${MAX_ORIGINS} origins`);
    this.add({ prefix: prefix.text, origins: raw.origins.map(parseOrigin) }, prefix);
    this.file.tally.accepted++;
  };
}
