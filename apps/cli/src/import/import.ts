import type { AppendReport, ImportReport } from '#api';
import { parseTime } from '#net';
import { connect, type Gateway } from '../client/gateway.js';
import type { LocalOptions } from '../local/data-folder.js';
import { blocksEveryCall, Unreachable, UsageError } from '../terminal/exit.js';
import {
  counted,
  formatCount,
  jsonLine,
  note,
  print,
  printable,
  reasonOf,
  reportError,
  withSubject,
} from '../terminal/messages.js';
import { filesAt, shownPath, STANDARD_INPUT } from './files.js';
import { ProgressBar } from './progress.js';
import { type ImportFlags, upload } from './upload.js';

export interface ImportOptions extends LocalOptions, ImportFlags {
  readonly json?: boolean;
}

const PROBLEMS_SHOWN = 20;

export async function importFiles(paths: readonly string[], options: ImportOptions): Promise<void> {
  if (options.at !== undefined) parseTime(options.at);
  if (paths.indexOf(STANDARD_INPUT) !== paths.lastIndexOf(STANDARD_INPUT)) {
    throw new UsageError('standard input can be imported only once');
  }
  if (options.replace !== undefined && paths.flatMap(filesAt).length > 1) {
    throw new UsageError('--replace takes one file, since one import replaces one other');
  }
  const gateway = connect(options);
  for (const path of paths) {
    const files = filesAt(path);
    if (files.length === 0) reportError(`${path}: the folder has no data files`);
    for (const file of files) await importFile(gateway, file, options);
  }
}

async function importFile(gateway: Gateway, path: string, options: ImportOptions): Promise<void> {
  const file = shownPath(path);
  const label = file === STANDARD_INPUT ? 'standard input' : file;
  const progress = new ProgressBar(label);
  let result: ImportReport;
  try {
    result = await upload(gateway, path, options, (sent, size) => progress.update(sent, size));
  } catch (error) {
    progress.clear();
    if (error instanceof Unreachable) throw error;
    if (options.json) await print(jsonLine({ file, error: reasonOf(error) }));
    if (blocksEveryCall(error)) throw withSubject(label, error);
    return reportError(`${label}: ${reasonOf(error)}`);
  }
  progress.clear();
  await print(
    options.json ? jsonLine({ file, ...result }) : `${printable(`${label}: ${summary(result)}`)}\n`,
  );
  if (!options.json) showOutcome(label, result);
  if (!options.json) showProblems(label, result);
  if (result.truncated) reportError(`${label}: the file is cut short, so it was not imported in full`);
}

/** The ID is for a terminal only, since a script may take anything on standard error for a problem. */
function showOutcome(label: string, { id }: ImportReport): void {
  if (!id) note(`${label}: a dry run, so nothing was stored`);
  else if (process.stderr.isTTY) note(`${label}: "recon imports undo ${id}" takes it back`);
}

export function summary({ format, source, accepted, added, retired, skipped }: ImportReport): string {
  const counts = [`${counted(accepted, 'record')} accepted`, `${formatCount(added)} new`];
  if (retired > 0) counts.push(`${formatCount(retired)} retired`);
  counts.push(`${formatCount(skipped)} skipped`);
  return `${counts.join(', ')} (${source && source !== format ? `${format}, ${source}` : format})`;
}

export function showProblems(label: string, { problems, skipped, warnings }: AppendReport): void {
  for (const warning of warnings) note(`${label}: ${warning}`);
  const shown = problems.slice(0, PROBLEMS_SHOWN);
  for (const { line, reason } of shown) note(`${label}: line ${line}: ${reason}`);
  if (skipped <= shown.length) return;
  const listed = problems.length < skipped ? `the first ${formatCount(problems.length)}` : 'them all';
  note(`${label}: ${formatCount(skipped - shown.length)} more skipped; --json lists ${listed}`);
}
