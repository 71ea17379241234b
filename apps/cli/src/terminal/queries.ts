import { buffer } from 'node:stream/consumers';
import { Malformed } from '#net';
import { blocksEveryCall, EXIT, failWith, UsageError } from './exit.js';
import { note, reportError, withSubject } from './messages.js';

/** Whether one query was typed, rather than a list given. */
export function isSingle(args: readonly string[]): boolean {
  return args.length === 1 && args[0] !== '-';
}

/** The queries that parse. Each of the others is reported. */
export async function parseQueries<T>(args: readonly string[], parse: (pasted: string) => T): Promise<T[]> {
  const lines = await queriesFrom(args);
  if (lines.length === 0) note('Standard input held no queries');
  const queries = lines.flatMap((pasted) => {
    try {
      return [parse(pasted)];
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      reportError(error);
      return [];
    }
  });
  if (queries.length > 0 && queries.length < lines.length) failWith(EXIT.partial);
  return queries;
}

/** Answers each query once, going on past one that fails, until `answer` says that the reader has gone. */
export async function answerEach(
  queries: readonly string[],
  answer: (query: string) => Promise<boolean>,
): Promise<void> {
  let [hasAnswered, hasFailed] = [false, false];
  for (const query of new Set(queries)) {
    try {
      if (!(await answer(query))) return;
      hasAnswered = true;
    } catch (error) {
      if (queries.length === 1 || blocksEveryCall(error)) throw error;
      reportError(withSubject(query, error));
      hasFailed = true;
    }
  }
  if (hasAnswered && hasFailed) failWith(EXIT.partial);
}

/** The arguments, where `-` or none at all stands for the lines of standard input. */
async function queriesFrom(args: readonly string[]): Promise<string[]> {
  if (args.length === 0 && process.stdin.isTTY)
    throw new UsageError('give a query as an argument, or pipe some in');
  const queries: string[][] = [];
  for (const arg of args.length === 0 ? ['-'] : args)
    queries.push(arg === '-' ? entriesIn(await buffer(process.stdin)) : [arg]);
  return queries.flat();
}

/** The lines of a list, without blank ones and comments. */
export function entriesIn(bytes: Buffer): string[] {
  // PowerShell saves text as UTF-16.
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const lines = new TextDecoder(encoding).decode(bytes).split(/[\r\n]+/);
  return lines
    .map((line) => line.trim().replace(/^"(.*)"$/, '$1'))
    .filter((line) => line !== '' && !line.startsWith('#'));
}
