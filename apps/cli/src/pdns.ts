import type { DnsRecord } from '#api';
import { formatTime, parseRecordQuery, parseTime, plainForm } from '#net';
import { connect, ignoreEmptyResult } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { layoutFor, type LayoutOptions, printAll, type Views } from './terminal/layout.js';
import { counted, formatCount, note } from './terminal/messages.js';
import { answerEach, isSingle, parseQueries } from './terminal/queries.js';

export interface PdnsOptions extends LocalOptions, LayoutOptions {
  readonly type?: string;
  readonly since?: string;
  readonly until?: string;
  readonly limit?: number;
}

const PAGE = 20_000;

const VIEWS: Views<DnsRecord> = {
  csvColumns: ['rrname', 'rrtype', 'rdata', 'time_first', 'time_last', 'count', 'tlp'],
  csvRows: (record) => [[...cellsOf(record), String(record.count), record.tlp]],
  tableHeadings: ['NAME', 'TYPE', 'ANSWER', 'FIRST SEEN', 'LAST SEEN', 'COUNT', 'TLP'],
  tableRows: (record) => [
    [...cellsOf(record), formatCount(record.count), record.tlp === 'white' ? '' : record.tlp],
  ],
  fields: ({ rrname, rrtype, rdata }) => [rrname, rrtype, rdata],
};

export async function pdns(args: readonly string[], options: PdnsOptions): Promise<void> {
  const { type, limit = Infinity } = options;
  const [since, until] = [options.since, options.until].map((time) =>
    time === undefined ? time : parseTime(time),
  );
  const queries = await parseQueries(args, plainQuery);
  if (queries.length === 0) return;
  const gateway = connect(options);
  const layout = layoutFor(options, VIEWS);
  if (isSingle(args) && queries[0] !== args[0]) note(`Searching ${queries[0]}`);

  await answerEach(queries, async (query) => {
    let returned = 0;
    let hasMore = false;
    async function* batches(): AsyncGenerator<DnsRecord[]> {
      // Each page asks for no more than the limit leaves, so the client's own paging is not used.
      let cursor: string | undefined;
      do {
        const call = {
          path: { query },
          query: { type, since, until, cursor, limit: Math.min(limit - returned, PAGE) },
        };
        const page = await gateway.page('GET /v1/dns/{query}', call).catch(ignoreEmptyResult);
        if (!page) return;
        cursor = page._meta.next_cursor ?? undefined;
        hasMore = cursor !== undefined;
        returned += page.data.records.length;
        yield page.data.records;
      } while (hasMore && returned < limit);
    }
    if (!(await printAll(batches(), layout, 'record'))) return false;
    const label = isSingle(args) ? '' : `${query}: `;
    if (returned === 0) note(`No records of ${query} were found`);
    else if (hasMore) note(`${label}Showing the first ${counted(returned, 'record')}; there are more`);
    return true;
  });
}

function plainQuery(pasted: string): string {
  const plain = plainForm(pasted);
  const parsed = parseRecordQuery(plain);
  return typeof parsed === 'string' ? parsed : plain;
}

function cellsOf({ rrname, rrtype, rdata, time_first, time_last }: DnsRecord): string[] {
  return [rrname, rrtype, rdata, formatTime(time_first), formatTime(time_last)];
}
