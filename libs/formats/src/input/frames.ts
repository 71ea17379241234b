import { Malformed } from '#net';
import type { Input } from './input.js';
import { Splitter } from './splitter.js';

/**
 * Every record of a binary file whose records follow each other with nothing between. `lengthOf` measures the one
 * that the bytes start with, as Infinity while it cannot tell. It throws `Malformed` at a length that it does not
 * believe: the next record cannot be found, so the file breaks off there.
 */
export async function readFrames(
  input: Input,
  lengthOf: (bytes: Buffer) => number,
  read: (frame: Buffer) => void,
): Promise<void> {
  const splitter = new Splitter('record', Infinity, (head) => {
    const length = lengthOf(head);
    return length === Infinity ? undefined : length;
  });
  let number = 0;
  try {
    for await (const chunk of input.bytes()) {
      for (const frame of splitter.write(chunk)) input.record(++number, read, frame);
    }
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const reason = `the file cannot be read from byte ${splitter.offset} on: ${error.message}`;
    throw input.brokenOff(reason, number + 1);
  }
  splitter.end();
}
