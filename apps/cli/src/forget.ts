import { createInterface } from 'node:readline/promises';
import type { ForgetReport } from '#api';
import { connect } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { CommandError, EXIT, UsageError } from './terminal/exit.js';
import { jsonLine, note, print } from './terminal/messages.js';
import { removalTable } from './terminal/table.js';

export interface ForgetOptions extends LocalOptions {
  readonly source?: string;
  readonly feed?: string;
  readonly name?: string;
  readonly address?: string;
  readonly customer?: string;
  readonly dryRun?: boolean;
  readonly yes?: boolean;
  readonly json?: boolean;
}

export async function forget(options: ForgetOptions): Promise<void> {
  const { source, feed, name, address, customer, dryRun = false } = options;
  const target = source ?? feed ?? name ?? address;
  if (!target) throw new UsageError('say what to forget, with --source, --feed, --name or --address');
  const mustAsk = !dryRun && !options.yes;
  if (mustAsk && !process.stdin.isTTY) {
    throw new UsageError('forgetting cannot be undone: add --yes to go ahead, or --dry-run to count');
  }
  const gateway = connect(options);
  const send = (dry_run: boolean): Promise<ForgetReport> =>
    gateway.record('POST /v1/forget', { body: { source, feed, name, address, customer, dry_run } });

  if (mustAsk) await confirm(await send(true));
  const report = await send(dryRun);
  if (options.json) await print(jsonLine(report));
  else if (isEmpty(report)) note(`Nothing is stored for ${target}.`);
  else await print(removalTable(report.counts, dryRun));
}

function isEmpty({ counts }: ForgetReport): boolean {
  return Object.keys(counts).length === 0;
}

/** Throws unless the user agrees to what a dry run counted. */
async function confirm(counted: ForgetReport): Promise<void> {
  if (isEmpty(counted)) return;
  process.stderr.write(removalTable(counted.counts, true));
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Remove these for good? [y/N] ').catch(() => '');
  terminal.close();
  if (!/^y(?:es)?$/i.test(answer.trim())) throw new CommandError('nothing was removed', EXIT.failed);
}
