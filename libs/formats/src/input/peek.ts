export interface Peeked {
  /** The first bytes: as many as were asked for, unless there are no more. */
  readonly head: Buffer;
  /** True when the source ended properly within the head. */
  readonly whole: boolean;
  /** What the source threw while the head was read. `chunks` throws it again at the same point. */
  readonly error: Error | undefined;
  /** Everything, the head included. */
  readonly chunks: AsyncIterable<Buffer>;
}

/** Looks at the start of a stream without using it up. */
export async function peek(source: AsyncIterable<Buffer>, size: number): Promise<Peeked> {
  const rest = source[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  let length = 0;
  let whole = false;
  let error: Error | undefined;
  try {
    while (length <= size) {
      const next = await rest.next();
      whole = next.done === true;
      if (next.done) break;
      taken.push(next.value);
      length += next.value.length;
    }
  } catch (thrown) {
    error = thrown as Error;
  }

  async function* chunks(): AsyncGenerator<Buffer> {
    yield* taken.splice(0);
    if (error) throw error;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { head: Buffer.concat(taken, Math.min(length, size)), whole, error, chunks: chunks() };
}
