import type { Transform } from 'node:stream';
import { createGunzip, createZstdDecompress, type Zlib } from 'node:zlib';
import { Failure, messageOf } from '#runtime';
import { bunzip } from './bzip2.js';
import { peek } from './peek.js';

/** The file cannot be read to its end. The whole records before the break are kept. */
export class Truncated extends Error {
  override readonly name = 'Truncated';
}

interface Compression {
  readonly name: string;
  /** Matches the first bytes, in hexadecimal. */
  readonly magic: RegExp;
  readonly unpack: (packed: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;
}

const MAGIC_BYTES = 10;
/**
 * The limit on the compression ratio, against decompression bombs. Real files reach 5 to 50. Small files are exempt.
 */
const MAX_RATIO = 500;
export const ANY_RATIO_BYTES = 256 * 1024 * 1024;
const chunkSize = 64 * 1024;

const COMPRESSIONS: readonly Compression[] = [
  { name: 'gzip', magic: /^1f8b/, unpack: (packed) => pipeThrough(createGunzip({ chunkSize }), packed) },
  // Text can start with "BZh1" too, so the magic number of a block or of the stream's end must follow.
  { name: 'bzip2', magic: /^425a683[1-9](?:314159|177245|$)/, unpack: bunzip },
  { name: 'xz', magic: /^fd377a585a00/, unpack: unxz },
  // pzstd starts with a skippable frame.
  {
    name: 'zstd',
    magic: /^(?:28b52ffd|5.2a4d18)/,
    unpack: (packed) => pipeThrough(createZstdDecompress({ chunkSize }), packed),
  },
];

/** Matches the errors with which the decoders say that their input ended early. */
const ENDED_EARLY = /unexpected end|failed to fill whole buffer|incomplete/i;

/** A file's bytes, unpacked if they start like a compressed stream. */
export async function* decompressed(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { head, chunks } = await peek(content, MAGIC_BYTES);
  const compression = COMPRESSIONS.find(({ magic }) => magic.test(head.toString('hex')));
  yield* compression ? unpacked(chunks, compression) : chunks;
}

async function* unpacked(
  packed: AsyncIterable<Buffer>,
  { name, unpack }: Compression,
): AsyncGenerator<Buffer> {
  // A failed upload is not a damaged file, so its error is kept from the decoder and thrown afterwards.
  let sourceFailure: { error: unknown } | undefined;
  let packedBytes = 0;
  let given = 0;
  async function* source(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of packed) {
        packedBytes += chunk.length;
        yield chunk;
      }
    } catch (error) {
      sourceFailure = { error };
    }
  }
  try {
    for await (const chunk of unpack(source())) {
      given += chunk.length;
      if (given > ANY_RATIO_BYTES && given > packedBytes * MAX_RATIO) {
        throw new Failure(
          'invalid',
          `the ${name} data unpacks to over ${MAX_RATIO} times its size: if that is right, unpack it first`,
        );
      }
      yield chunk;
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
    const cause = messageOf(error);
    if (sourceFailure) throw sourceFailure.error;
    if (ENDED_EARLY.test(cause)) throw new Truncated(`the file is truncated: its ${name} data ends early`);
    throw new Truncated(
      `the ${name} data is damaged (${cause}), so the records before this may be wrong too`,
    );
  }
  if (sourceFailure) throw sourceFailure.error;
}

async function* unxz(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  // npm leaves this decoder's native code out when it runs on an older Node, and all else works without it.
  const { decompressStream } = await import('@napi-rs/lzma/xz').catch(() => {
    throw new Failure(
      'invalid',
      'this installation has no xz decoder: unpack the file first, or install Recon again under Node 24.12 or later',
    );
  });
  for await (const chunk of decompressStream(ReadableStream.from(packed))) {
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}

async function* pipeThrough(stream: Transform & Zlib, packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const fed = feed(packed, stream);
  try {
    yield* stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
    if (!(await fed)) throw new Error('other data follows its end');
  } catch (error) {
    // The iterator of a failed stream does not yield what the stream had already unpacked, so that is read here.
    for (let rest: unknown; (rest = stream.read()) !== null;) yield rest as Buffer;
    throw error;
  } finally {
    stream.destroy();
  }
}

/**
 * Writes the input to the decoder, and returns whether it used all but zero padding. zlib silently stops at trailing
 * data.
 */
async function feed(packed: AsyncIterable<Buffer>, stream: Transform & Zlib): Promise<boolean> {
  let given = 0;
  for await (const chunk of packed) {
    if (stream.destroyed) return false;
    if (stream.bytesWritten === given) await new Promise((resolve) => stream.write(chunk, resolve));
    const unread = chunk.subarray(Math.max(stream.bytesWritten - given, 0));
    given += chunk.length;
    if (unread.some((byte) => byte !== 0)) return false;
  }
  // This must be separate from the last write, since zlib drops the output of a step that fails.
  stream.end();
  return true;
}
