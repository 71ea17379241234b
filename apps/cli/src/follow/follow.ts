import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../client/gateway.js';
import { type ImportOptions, showProblems } from '../import/import.js';
import { UsageError } from '../terminal/exit.js';
import { counted, formatCount, jsonLine, note, print, printable, withSubject } from '../terminal/messages.js';
import { RemoteStream } from './remote-stream.js';
import { Tail } from './tail.js';

// Each chunk is a request against the key's quota.
const PAUSE_MS = 1000;
const BACKLOG_BYTES = 256 * 1024;
const LAST_REQUEST_MS = 3000;

/** Imports a log and what is added to it, until a signal comes. */
export async function followFile(
  [file, ...others]: readonly string[],
  options: ImportOptions,
): Promise<void> {
  if (file === undefined || others.length > 0) throw new UsageError('--follow takes one file');
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile())
    throw new Error(`${file}: ${stats ? 'only a plain file can be followed' : 'there is no such file'}`);
  const path = resolve(file);
  const signal = interruption();
  const stream = new RemoteStream(connect(options, signal), path, options, signal);
  const total = { accepted: 0, added: 0, skipped: 0 };
  try {
    using tail = new Tail(path, await stream.resume(), (message) => note(`${file}: ${message}`));
    note(`${file}: following; Ctrl-C stops`);
    while (!signal.aborted) {
      const chunk = tail.next();
      const result = chunk && (await stream.append(chunk));
      if (result && result.accepted + result.skipped > 0) {
        const problems = result.problems.map(({ line, reason }) => ({
          line: line + chunk.linesBefore,
          reason,
        }));
        for (const count of ['accepted', 'added', 'skipped'] as const) total[count] += result[count];
        if (!options.json) showProblems(file, { ...result, problems });
        else if (!(await print(jsonLine({ file, ...result, problems })))) return;
      }
      const size = chunk?.content.length;
      if (size === undefined || (size > 0 && size < BACKLOG_BYTES))
        await sleep(PAUSE_MS, undefined, { signal });
    }
  } catch (error) {
    if (!(error instanceof Error && error.name === 'AbortError')) throw withSubject(file, error);
  }
  const counts = `${counted(total.accepted, 'record')} accepted, ${formatCount(total.added)} new, ${formatCount(total.skipped)} skipped`;
  if (!options.json) await print(`${printable(`${file}: ${counts}`)}\n`);
}

/** A request in flight gets a moment to finish. Cutting it off is safe too, since the cursor commits with it. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    controller.abort();
    setTimeout(() => process.exit(), LAST_REQUEST_MS).unref();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  return controller.signal;
}
