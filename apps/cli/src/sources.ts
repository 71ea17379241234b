import type { Source, SourceRun } from '#api';
import { ApiError } from '#api/http';
import { parseSpan } from '#net';
import { connect } from './client/gateway.js';
import { showProblems, summary } from './import/import.js';
import { type ImportFlags, importParameters } from './import/upload.js';
import type { LocalOptions } from './local/data-folder.js';
import { blocksEveryCall, UsageError } from './terminal/exit.js';
import { counted, jsonLine, note, print, printable, reportError } from './terminal/messages.js';
import { table, timeCell } from './terminal/table.js';

export interface SourcesOptions extends LocalOptions, ImportFlags {
  readonly json?: boolean;
  readonly recommended?: boolean;
  readonly url?: string;
  readonly interval?: string;
  readonly directory?: boolean;
  readonly ct?: boolean;
  readonly watchedOnly?: boolean;
  readonly fromStart?: boolean;
}

const HEADINGS = ['NAME', 'STATE', 'RECOMMENDED', 'EVERY', 'LAST SUCCESS', 'URL', 'TERMS', 'ERROR'];
const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['m', 60],
  ['s', 1],
] as const;

export async function listSources(options: SourcesOptions): Promise<void> {
  await show(await connect(options).records('GET /v1/sources'), options);
}

export async function enableSources(names: string[], options: SourcesOptions): Promise<void> {
  const { recommended, url } = options;
  if (names.length === 0 && !recommended) throw new UsageError('name a source, or give --recommended');
  const body = { names, recommended, url };
  await show(await connect(options).records('POST /v1/sources/enable', { body }), options);
  if (!options.json) note('"recon status" shows how each run ends.');
}

export async function disableSources(names: string[], options: SourcesOptions): Promise<void> {
  await show(await connect(options).records('POST /v1/sources/disable', { body: { names } }), options);
}

export async function addSource(name: string, url: string, options: SourcesOptions): Promise<void> {
  const body = {
    name,
    url,
    interval: options.interval === undefined ? undefined : parseSpan(options.interval),
    directory: options.directory,
    ...importParameters(options, 'source'),
    ct: options.ct,
    watched_only: options.watchedOnly,
    from_start: options.fromStart,
  };
  await show(await connect(options).records('POST /v1/sources', { body }), options);
}

export async function removeSource(name: string, options: SourcesOptions): Promise<void> {
  const source = await connect(options).record('DELETE /v1/sources/{name}', { path: pathOf(name) });
  if (options.json) await print(jsonLine(source));
  else note(`${source.built_in ? 'Disabled and reset' : 'Removed'} ${name}. Its data stays.`);
}

export async function runSources(names: string[], options: SourcesOptions): Promise<void> {
  const gateway = connect(options);
  for (const name of names) {
    const run = await gateway
      .record('POST /v1/sources/{name}/run', { path: pathOf(name) })
      .catch((error: unknown) => asFailedRun(name, error));
    if (options.json) await print(jsonLine(run));
    if (run.outcome === 'failed') reportError(`${name}: ${run.error}`);
    else if (!options.json) await showRun(name, run);
  }
}

function asFailedRun(name: string, error: unknown): SourceRun {
  if (error instanceof ApiError && !blocksEveryCall(error))
    return { name, outcome: 'failed', error: error.message };
  throw error;
}

async function showRun(name: string, run: Exclude<SourceRun, { outcome: 'failed' }>): Promise<void> {
  if (run.outcome === 'unchanged') {
    await print(`${name}: unchanged\n`);
    return;
  }
  const progress = `${counted(run.added, 'new name')}, ${run.behind ? 'with more to read' : 'caught up'}`;
  await print(`${printable(`${name}: ${run.format === 'ct' ? progress : summary(run)}`)}\n`);
  showProblems(name, run);
}

/** A URL in place of a name is not sent, since paths are logged. */
function pathOf(name: string): { name: string } {
  if (name.includes('/')) throw new UsageError('give the name of a source, not its URL');
  return { name };
}

function show(sources: readonly Source[], { json }: SourcesOptions): Promise<boolean> {
  return print(json ? sources.map(jsonLine).join('') : table(HEADINGS, sources.map(rowOf)));
}

function rowOf({ name, enabled, failures, interval, last_success_at: success, ...source }: Source): string[] {
  const [unit, seconds] = UNITS.find(([, length]) => interval % length === 0)!;
  return [
    name,
    enabled ? 'enabled' : 'disabled',
    source.recommended ? 'yes' : '',
    `${interval / seconds}${unit}`,
    timeCell(success),
    source.url,
    source.terms ?? '',
    failures > 0 ? source.last_error! : '',
  ];
}
