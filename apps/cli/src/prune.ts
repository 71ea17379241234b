import { formatTime, parseSpan, parseTime } from '#net';
import { connect } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { UsageError } from './terminal/exit.js';
import { jsonLine, note, print } from './terminal/messages.js';
import { removalTable } from './terminal/table.js';

export interface PruneOptions extends LocalOptions {
  readonly before?: string;
  readonly olderThan?: string;
  readonly customer?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

export async function prune(options: PruneOptions): Promise<void> {
  const { customer, dryRun } = options;
  const before = cutoffOf(options);
  const outcome = await connect(options).record('POST /v1/prune', {
    query: { before, customer, dry_run: dryRun },
  });
  if (options.json) {
    await print(jsonLine(outcome));
    return;
  }
  note(`Last seen before ${formatTime(before)}:`);
  await print(removalTable(outcome.counts, outcome.dry_run));
}

function cutoffOf({ before, olderThan }: PruneOptions): number {
  const now = Math.floor(Date.now() / 1000);
  if (olderThan !== undefined) {
    // Elsewhere a bare number is seconds, but here a forgotten "d" would remove nearly everything.
    if (/^\d+$/.test(olderThan)) throw new UsageError(`--older-than needs a unit, such as ${olderThan}d`);
    return Math.max(now - parseSpan(olderThan), 1);
  }
  if (before === undefined) throw new UsageError('say what to remove, with --before or --older-than');
  const time = parseTime(before);
  if (time > now) throw new UsageError('--before must not be in the future');
  return time;
}
