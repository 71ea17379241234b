import { readFile } from 'node:fs/promises';
import type { DiscoveryProgress } from '#api';
import { ConnectionError } from '#api/http';
import { parseDomain, plainForm } from '#net';
import { connect } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { invocation } from './local/invocation.js';
import { counted, formatCount, jsonLine, note, print, reasonOf, reportError } from './terminal/messages.js';
import { entriesIn } from './terminal/queries.js';
import { table } from './terminal/table.js';

export interface DiscoverOptions extends LocalOptions {
  readonly wordlist?: string;
  readonly json?: boolean;
}

export async function discover(pasted: string, options: DiscoverOptions): Promise<void> {
  const domain = parseDomain(plainForm(pasted));
  const words = options.wordlist === undefined ? [] : await wordsIn(options.wordlist);
  const stream = connect(options).stream('POST /v1/discover/{domain}', { path: { domain }, body: { words } });
  const isAnnounced = domain !== pasted || process.stderr.isTTY;
  const sources = await latestProgress(stream, () => {
    if (isAnnounced) note(`Discovering ${domain}, which may take a minute`);
  });
  const outcome = stream.meta;
  await print(options.json ? sources.map(jsonLine).join('') : tableOf(sources));

  if (outcome.all_failed) reportError('every source failed');
  if (options.json || !outcome.found) return;
  const next = invocation(['subdomains', domain], options);
  note(
    `Found ${counted(outcome.found, 'name')}, ${formatCount(outcome.new ?? 0)} new. To list them: ${next}`,
  );
}

async function wordsIn(path: string): Promise<string[]> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new Error(`cannot read the wordlist ${path}: ${reasonOf(error)}`);
  });
  const words = [...new Set(entriesIn(bytes))];
  if (words.length === 0) throw new Error(`the wordlist ${path} has no words`);
  return words;
}

/** Reads the stream to its end, and gives each source's last line. `onStart` is called at the first line. */
async function latestProgress(
  stream: AsyncIterable<DiscoveryProgress>,
  onStart: () => void,
): Promise<DiscoveryProgress[]> {
  const sources = new Map<string, DiscoveryProgress>();
  try {
    for await (const progress of stream) {
      const { source, state, found } = progress;
      if (sources.size === 0) onStart();
      // Moving a source to the end at each line leaves them in the order in which they finished.
      sources.delete(source);
      sources.set(source, progress);
      if (process.stderr.isTTY && state === 'done') note(`${source}: ${counted(found ?? 0, 'name')}`);
      if (process.stderr.isTTY && state === 'failed') note(`${source} failed`);
    }
  } catch (error) {
    if (!(error instanceof ConnectionError)) throw error;
    throw new Error('the connection closed before the discovery ended; what it had found is stored');
  }
  return [...sources.values()];
}

function tableOf(sources: readonly DiscoveryProgress[]): string {
  const count = (value: number | null): string => (value === null ? '-' : formatCount(value));
  return table(
    ['SOURCE', 'STATE', 'FOUND', 'NEW', 'IGNORED', 'NOTE'],
    sources.map((row) => [
      row.source,
      row.state,
      count(row.found),
      count(row.new),
      row.ignored > 0 ? formatCount(row.ignored) : '',
      row.error ?? row.warning ?? '',
    ]),
  );
}
