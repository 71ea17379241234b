import { execFileSync } from 'node:child_process';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { compressSync } from '@napi-rs/lzma/xz';
import { Failure } from '#runtime';
import { inChunks, manyPairs, readFile } from '#test/imports';
import { mutationsOf } from '#test/mutations';
import { describeWith } from '#test/programs';
import { decompressed, Truncated } from './compression.js';

async function unpack(source: AsyncIterable<Buffer>) {
  const chunks: Buffer[] = [];
  let broken: string | undefined;
  try {
    for await (const chunk of decompressed(source)) chunks.push(chunk);
  } catch (error) {
    if (!(error instanceof Truncated)) throw error;
    broken = error.message;
  }
  return { text: Buffer.concat(chunks).toString(), broken };
}

const SMALL = manyPairs(20);

function behaves(name: string, pack: (text: string) => Buffer) {
  it.each([1, 7, 50_000])('reads joined members in chunks of %d', async (size) => {
    const joined = Buffer.concat([pack(SMALL), pack(''), pack('more')]);
    expect(await unpack(inChunks(joined, size))).toEqual({ text: `${SMALL}more`, broken: undefined });
  });

  it('says so wherever the data is cut', async () => {
    const [first, second] = [pack(SMALL), pack('more')];
    // Node takes part of a zstd frame's magic number for padding, so that looks like a cut between frames.
    for (let kept = name === 'zstd' ? 4 : 1; kept < second.length; kept++) {
      const { text, broken } = await unpack(inChunks(Buffer.concat([first, second.subarray(0, kept)])));
      expect([text.slice(0, SMALL.length), broken]).toEqual([SMALL, expect.stringContaining(`${name} data`)]);
    }
  });

  it('imports the whole records of a file that ends early', async () => {
    const rows = Array.from({ length: 30_000 }, (_, at) => `h${Math.imul(at, 2654435761) >>> 0}.example.com`);
    const packed = pack(rows.join('\n'));
    const file = await readFile(packed.subarray(0, packed.length * 0.9));
    expect(file).toMatchObject({ truncated: true, skipped: 1 });
    expect(file.accepted).toBeGreaterThan(15_000);
    expect(file.names).toEqual(rows.slice(0, file.accepted));
  });

  it('keeps what came before a damaged member', async () => {
    const first = pack(SMALL);
    const joined = Buffer.concat([first, pack('more').fill(0x41, 0, 2)]);
    const expected = { text: SMALL, broken: expect.stringContaining(`${name} data is damaged`) };
    expect(await unpack(inChunks(joined, first.length))).toEqual(expected);
  });

  it('does not blame the file for an upload that fails', async () => {
    const failure = new Failure('invalid', 'the upload stopped');
    async function* failing() {
      yield pack(SMALL).subarray(0, 40);
      throw failure;
    }
    await expect(unpack(failing())).rejects.toBe(failure);
  });

  it('takes only so much input ahead of its reader', async () => {
    const member = pack(Array.from({ length: 20_000 }, (_, at) => Math.sin(at)).join());
    let taken = 0;
    async function* long() {
      for (; taken < 100e6; taken += member.length) yield member;
    }
    const chunks = decompressed(long());
    await chunks.next();
    await new Promise((resolve) => setTimeout(resolve, 200));
    await chunks.return(undefined);
    expect(taken).toBeLessThan(20e6);
  });

  it('never hangs or crashes on mutated data', async () => {
    const results = [];
    for (const mutant of mutationsOf(pack(SMALL), 200)) results.push(await unpack(inChunks(mutant)));
    expect(results.filter(({ broken }) => broken).length).toBeGreaterThan(50);
  });
}

describe('gzip', () => {
  behaves('gzip', (text) => gzipSync(text));
});

describe('zstd', () => {
  behaves('zstd', (text) => zstdCompressSync(text));
});

describe('xz', () => {
  behaves('xz', (text) => compressSync(text));
});

describeWith('bzip2', ['bzip2', '--help'])('bzip2', () =>
  behaves('bzip2', (input) => execFileSync('bzip2', ['-1'], { input })),
);

it('passes over the zeros that pad gzip data to a block', async () => {
  const padded = Buffer.concat([gzipSync(SMALL), Buffer.alloc(500)]);
  expect(await unpack(inChunks(padded, 100))).toEqual({ text: SMALL, broken: undefined });
});
