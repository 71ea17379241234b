import { Injectable } from '@nestjs/common';
import type { SearchResponse, SearchSummary, Subdomain } from '#contracts/subdomains/v1/subdomains';
import { ancestryOf, type NameKey, nameOf, wildcardKeyOf } from '#net';
import { chunksOf, type RequestContext } from '#runtime';
import { LiveLookups } from '../live/live-lookups.js';
import { HistoryReader } from '../storage/history-reader.js';
import { namesIn } from './found-name.js';
import { KnownNames } from './known-names.js';
import type { NameHistory } from './name-history.js';
import { Page } from './page.js';
import type { Search } from './search.js';
import { WildcardsAbove } from './wildcards.js';

// Larger ones outlive the young heap, here and in the gateway, and cost more to collect than they save in calls.
const MAX_PAGE_ROWS = 1000;
const CHUNK_NAMES = 500;
// Enough that a short page of names usually takes one query.
const ROWS_PER_NAME = 8;

@Injectable()
export class SubdomainSearch {
  constructor(
    private readonly reader: HistoryReader,
    private readonly live: LiveLookups,
  ) {}

  run(search: Search, context: RequestContext): AsyncGenerator<SearchResponse> {
    const { scope, limit, since } = search;
    const pageRows = since > 0 ? MAX_PAGE_ROWS : Math.min((limit + 8) * ROWS_PER_NAME, MAX_PAGE_ROWS);
    const pages = this.reader.scan(search.remaining, pageRows, scope, context);
    return this.answer(search, pages, (keys) => this.reader.read(keys, scope, context), context);
  }

  /** Answers from the pages of the search's range. `read` gives the names outside it that they lead to. */
  async *answer(
    search: Search,
    pages: AsyncIterable<NameHistory[]> | Iterable<NameHistory[]>,
    read: (keys: NameKey[]) => Promise<NameHistory[]>,
    context: RequestContext,
  ): AsyncGenerator<SearchResponse> {
    const { scope, limit, since } = search;
    const summary: SearchSummary = { total: 0, nextAfter: '', liveLookups: 0, liveFailures: 0 };
    const wildcards = new WildcardsAbove();
    // The scan meets every wildcard that matters, except those above its start.
    let above = ancestryOf(search.start).filter((key) => key < search.remaining.from);
    let returned = 0;
    let lastReturned = search.start;
    let pending: Subdomain[] = [];

    for await (const histories of pages) {
      const found = namesIn(histories);
      const matching = found.filter(({ sighting }) => sighting.firstSeen >= since);
      const wanted = matching.slice(0, limit - returned);

      const known = new KnownNames(histories, read);
      const wildcardKeys = [...above, ...found.filter((name) => name.hasWildcard).map(({ key }) => key)].map(
        wildcardKeyOf,
      );
      await known.load([
        ...wildcardKeys,
        ...wanted.filter(({ history }) => history?.aliases.size).map(({ key }) => key),
      ]);
      const live = await this.live.lookUp(wanted, search, known, context);
      summary.liveLookups += live.lookups;
      summary.liveFailures += live.failures;

      const page = new Page(search, known, wildcards, live);
      for (const key of above) page.noteWildcardBelow(key);
      above = [];
      // The last chunk is held back to travel with the summary, so that a small answer is one message.
      for (const subdomains of chunksOf(page.describe(found, wanted), bytesOf, CHUNK_NAMES)) {
        if (pending.length > 0) yield { subdomains: pending, summary: undefined };
        pending = subdomains;
      }

      returned += wanted.length;
      lastReturned = wanted.at(-1)?.key ?? lastReturned;
      if (wanted.length < matching.length) {
        summary.nextAfter = nameOf(lastReturned);
        break;
      }
    }

    const isWhole = search.remaining === search.whole && summary.nextAfter === '';
    summary.total = isWhole ? returned : await this.reader.count(search.whole, since, scope, context);
    yield { subdomains: pending, summary };
  }
}

function bytesOf({ name, ipv4, ipv6, cname }: Subdomain): number {
  return name.length + 64 * (ipv4.length + ipv6.length + cname.length);
}
