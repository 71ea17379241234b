import type { Watch, WatchEvent } from '#api';
import { formatTime, parseSpan } from '#net';
import { connect } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { jsonLine, note, print } from './terminal/messages.js';
import { table, timeCell } from './terminal/table.js';

export interface WatchOptions extends LocalOptions {
  readonly json?: boolean;
  readonly webhook?: string;
  readonly interval?: string;
  readonly after?: string;
}

const WATCH_HEADINGS = ['ID', 'TARGET', 'CUSTOMER', 'WEBHOOK', 'LAST RUN', 'NEXT RUN', 'ERROR'];
const EVENT_HEADINGS = [
  'ID',
  'TIME',
  'WATCH',
  'EVENT',
  'NAME',
  'ADDRESS',
  'BEFORE',
  'FEED',
  'ENTRY',
  'WEBHOOK',
];

export async function addWatch(target: string, options: WatchOptions): Promise<void> {
  const interval = options.interval === undefined ? undefined : parseSpan(options.interval);
  const watch = await connect(options).record('POST /v1/watches', {
    body: { target, webhook: options.webhook, interval },
  });
  const { id, secret } = watch;
  if (!options.json)
    note(`Watching ${watch.target}.${secret ? " The webhook's secret is shown only this once." : ''}`);
  await print(options.json ? jsonLine(watch) : table(['ID', 'SECRET'], [[id, secret ?? '']]));
}

export async function listWatches(options: WatchOptions): Promise<void> {
  const watches = await connect(options).records('GET /v1/watches');
  if (watches.length === 0) note('There are no watches yet.');
  else
    await print(options.json ? watches.map(jsonLine).join('') : table(WATCH_HEADINGS, watches.map(watchRow)));
}

export async function removeWatch(id: string, options: WatchOptions): Promise<void> {
  const watch = await connect(options).record('DELETE /v1/watches/{id}', { path: { id } });
  if (options.json) await print(jsonLine(watch));
  else note(`No longer watching ${watch.target}.`);
}

export async function listEvents(id: string | undefined, options: WatchOptions): Promise<void> {
  const gateway = connect(options);
  const query = { cursor: options.after, limit: 1000 };
  const pages =
    id === undefined
      ? gateway.pages('GET /v1/events', { query })
      : gateway.pages('GET /v1/watches/{id}/events', { path: { id }, query });
  const rows: string[][] = [];
  for await (const { data } of pages) {
    if (!options.json) rows.push(...data.records.map(eventRow));
    else if (!(await print(data.records.map(jsonLine).join('')))) return;
  }
  if (rows.length > 0) await print(table(EVENT_HEADINGS, rows));
  else if (!options.json) note('There are no events.');
}

function watchRow({ id, target, customer, webhook, last_run_at, next_run_at, last_error }: Watch): string[] {
  const times = [last_run_at, next_run_at].map(timeCell);
  return [id, target, customer ?? '', webhook ?? '', ...times, last_error ?? ''];
}

function eventRow(event: WatchEvent): string[] {
  const { id, at, target, type, names, addresses, previous, feed, prefix, delivery } = event;
  const lists = [names, addresses, previous].map((list) => list.join(' '));
  return [id, formatTime(at), target, type, ...lists, feed ?? '', prefix ?? '', delivery?.state ?? ''];
}
