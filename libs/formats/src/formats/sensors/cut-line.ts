import { Malformed } from '#net';
import type { Input } from '../../input/input.js';

/** Takes a line apart. If that fails on a last line with no ending, the log was copied while being written. */
export function unlessCut<T>(input: Input, split: (line: string) => T, line: string): T {
  try {
    return split(line);
  } catch (error) {
    if (!(error instanceof Malformed && input.inUnendedLine)) throw error;
    throw input.brokenOff('the file is truncated: it ends within a record');
  }
}
