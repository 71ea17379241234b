import type { Import } from '#api';
import { connect, type Gateway } from '../client/gateway.js';
import type { LocalOptions } from '../local/data-folder.js';
import { type LayoutOptions, layoutFor, printAll, type Views } from '../terminal/layout.js';
import { formatCount, jsonLine, note, print, printable } from '../terminal/messages.js';
import { timeCell } from '../terminal/table.js';

export interface ListOptions extends LocalOptions, LayoutOptions {
  readonly source?: string;
  readonly limit?: number;
}

const PAGE_SIZE = 1000;

const COLUMNS = [
  'id',
  'state',
  'started_at',
  'source',
  'file',
  'format',
  'customer',
  'tlp',
  'accepted',
  'added',
  'retired',
  'skipped',
  'key_id',
  'finished_at',
  'undo_until',
  'replaces',
  'error',
] as const satisfies (keyof Import)[];

const TIMES: readonly string[] = ['started_at', 'finished_at', 'undo_until'];

const VIEWS: Views<Import> = {
  csvColumns: COLUMNS,
  csvRows: (one) => [cellsOf(one)],
  tableHeadings: ['ID', 'STATE', 'STARTED', 'SOURCE', 'FILE', 'CUSTOMER', 'ACCEPTED', 'NEW'],
  tableRows: ({ id, state, started_at, source, file, customer, accepted, added }) => [
    [
      id,
      { text: state, tone: state === 'failed' ? 'bad' : undefined },
      timeCell(started_at),
      source ?? '',
      file ?? '',
      customer ?? '',
      formatCount(accepted),
      formatCount(added),
    ],
  ],
  fields: cellsOf,
};

export async function listImports(options: ListOptions): Promise<void> {
  await printAll(newestImports(connect(options), options), layoutFor(options, VIEWS), 'import');
}

export async function showImport(id: string, options: ListOptions): Promise<void> {
  const found = await connect(options).record('GET /v1/imports/{id}', { path: { id } });
  const lines = cellsOf(found).map(
    (cell, index) => cell && `${COLUMNS[index]!.replace('_', ' ').padEnd(13)}${printable(cell)}\n`,
  );
  await print(options.json ? jsonLine(found) : lines.join(''));
}

export async function undoImport(id: string, options: ListOptions): Promise<void> {
  const undone = await connect(options).record('DELETE /v1/imports/{id}', { path: { id } });
  if (options.json) await print(jsonLine(undone));
  else note(`Import ${id}${undone.file ? ` (${undone.file})` : ''} is ${undone.state}.`);
}

async function* newestImports(
  gateway: Gateway,
  { source, limit = Infinity }: ListOptions,
): AsyncGenerator<Import[]> {
  let wanted = limit;
  const query = { source, limit: Math.min(limit, PAGE_SIZE) };
  for await (const { data, _meta } of gateway.pages('GET /v1/imports', { query })) {
    if (_meta.total === 0) note(source ? `No import has the source ${source}.` : 'There are no imports yet.');
    yield data.records.slice(0, wanted);
    wanted -= data.records.length;
    if (wanted <= 0) return;
  }
}

function cellsOf(one: Import): string[] {
  return COLUMNS.map((column) =>
    TIMES.includes(column) ? timeCell(one[column] as number | null) : String(one[column] ?? ''),
  );
}
