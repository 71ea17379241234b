import { ApiError } from '#api/http';
import { formatTime } from '#net';
import { paint } from './colour.js';
import { CommandError, EXIT, type ExitCode, exitCodeOf, failWith } from './exit.js';

/** The wait after a 429 that does not say how long to wait. */
export const DEFAULT_WAIT_SECONDS = 5;

const CLEAR_LINE = '\r\x1b[K';
const READER_GONE = ['EPIPE', 'ECONNRESET', 'ERR_STREAM_DESTROYED'];
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Escapes whatever could move the cursor, reorder text or start a line. JSON stays valid and equal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
}

export function jsonLine(value: unknown): string {
  return `${printable(JSON.stringify(value))}\n`;
}

/** Writes results, at the reader's pace. False means that the reader has gone. */
export function print(text: string | Uint8Array): Promise<boolean> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (!error || READER_GONE.includes(error.code ?? '')) resolve(!error);
      else reject(new Error(`cannot write the output: ${error.message}`));
    });
  });
}

let isProgressShown = false;

/** Replaces the progress line on the terminal. An empty one removes it. */
export function showProgress(line: string): void {
  if (line || isProgressShown) process.stderr.write(CLEAR_LINE + line);
  isProgressShown = line !== '';
}

/** Writes a line that is not a result to standard error. */
export function note(line: string): void {
  showProgress('');
  process.stderr.write(`${printable(line)}\n`);
}

/** Says in one line what went wrong, and makes the command fail when it ends. */
export function reportError(problem: unknown, code: ExitCode = exitCodeOf(problem)): void {
  process.stderr.write(`${errorLabel()} ${printable(reasonOf(problem))}\n`);
  failWith(code);
}

export function errorLabel(): string {
  return paint('recon:', 'bad', process.stderr);
}

export function reportMissingServices(services: ReadonlySet<string>): void {
  if (services.size > 0)
    reportError(`the answer is partial: ${[...services].join(' and ')} did not answer`, EXIT.partial);
}

/** The same problem, with the file or query that it concerns named first. */
export function withSubject(subject: string, problem: unknown): CommandError {
  return new CommandError(`${subject}: ${reasonOf(problem)}`, exitCodeOf(problem));
}

export function reasonOf(problem: unknown): string {
  if (problem instanceof AggregateError) return reasonOf(problem.errors[0]);
  if (problem instanceof ApiError) return problem.message + adviceOn(problem);
  return problem instanceof Error ? problem.message : String(problem);
}

function adviceOn({ errorName, status, retryAfter = DEFAULT_WAIT_SECONDS }: ApiError): string {
  if (errorName === 'unauthorized') return ' (the key is read from RECON_API_KEY)';
  return status === 429 ? ` (try again at ${formatTime(Math.ceil(Date.now() / 1000) + retryAfter)})` : '';
}

/** Such as "1 line" or "1,200 lines". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Writes a number with commas between its thousands. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}
