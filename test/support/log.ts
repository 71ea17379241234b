import { symbols } from 'pino';
import { log } from '#runtime';

let lines: string[] = [];

/** Keeps what the code under test logs, rather than printing it between the results. */
export function captureLog() {
  lines = [];
  log.level = 'warn';
  Object.assign(log, { [symbols.streamSym]: { write: (line: string) => lines.push(line) } });
}

/** All that this suite's in-process services have logged: a JSON object a line. */
export const logged = () => lines.join('');
