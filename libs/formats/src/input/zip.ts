import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { Failure, messageOf } from '#runtime';

export const MAX_ZIP_BYTES = 128 * 1024 * 1024;
const MAX_PARTS = 10_000;

/** A zip archive. It is held whole, since its table of contents comes last, and its parts are streamed. */
export class Zip {
  private constructor(
    private readonly file: ZipFile,
    private readonly parts: ReadonlyMap<string, Entry>,
  ) {}

  static async open(content: AsyncIterable<Buffer>): Promise<Zip> {
    const bytes = await readAll(content);
    return new Promise((resolve, reject) => {
      yauzl.fromBuffer(bytes, { lazyEntries: true }, (error, file) => {
        if (error) return reject(damaged(error));
        if (file.entryCount > MAX_PARTS) return reject(damaged(`it has more than ${MAX_PARTS} parts`));
        const parts = new Map<string, Entry>();
        file.on('entry', (entry: Entry) => {
          parts.set(entry.fileName.toLowerCase(), entry);
          file.readEntry();
        });
        file.on('error', (cause) => reject(damaged(cause)));
        file.on('end', () => resolve(new Zip(file, parts)));
        file.readEntry();
      });
    });
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  /**
   * The text of a part, which may unpack to `maxBytes` at most. yauzl fails if a part exceeds the size that it
   * declares.
   */
  async *text(path: string, maxBytes: number): AsyncGenerator<string> {
    try {
      const entry = this.parts.get(path.toLowerCase());
      if (!entry) throw new Error('a part is missing');
      if (entry.uncompressedSize > maxBytes) throw new Error(`a part unpacks to more than ${maxBytes} bytes`);
      const open = promisify<Entry, AsyncIterable<unknown>>(this.file.openReadStream.bind(this.file));
      const decoder = new TextDecoder('utf-8', { fatal: true });
      let sum = 0;
      for await (const chunk of (await open(entry)) as AsyncIterable<Buffer>) {
        sum = crc32(chunk, sum);
        yield decoder.decode(chunk, { stream: true });
      }
      if (sum !== entry.crc32) throw new Error('a part fails its checksum');
    } catch (error) {
      throw damaged(error);
    }
  }
}

async function readAll(content: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of content) {
    length += chunk.length;
    if (length > MAX_ZIP_BYTES) throw damaged(`it is larger than ${MAX_ZIP_BYTES} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function damaged(cause: unknown): Failure {
  return new Failure('invalid', `the spreadsheet or zip archive cannot be read: ${messageOf(cause)}`);
}
