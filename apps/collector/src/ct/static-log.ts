import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { parseLogEntry, tileLeafLength } from '#formats';
import { messageOf } from '#runtime';
import { type LogClient, MAX_PAGE_BYTES, type OpenLog } from './log-client.js';

const TILE_WIDTH = 256;
// The origin, the tree's size and its root hash.
const CHECKPOINT = /^.+\n(\d{1,15})\n[\w+/]{43}=\n/;

/** Undefined if the log does not speak static CT (c2sp.org/static-ct-api). */
export async function openStaticLog(client: LogClient): Promise<OpenLog | undefined> {
  const stated = CHECKPOINT.exec((await client.find('checkpoint'))?.toString() ?? '')?.[1];
  if (stated === undefined) return undefined;
  const size = Number(stated);
  return {
    size,
    async page(start) {
      const index = Math.floor(start / TILE_WIDTH);
      const width = Math.min(size - index * TILE_WIDTH, TILE_WIDTH);
      const path = tilePath(index);
      // A partial tile may be removed as soon as the full one exists.
      const partial = width < TILE_WIDTH ? await client.find(`${path}.p/${width}`) : undefined;
      const leaves = await leavesOf(partial ?? (await client.get(path)), width).catch((error: unknown) => {
        throw client.fault(`has a damaged ${path}: ${messageOf(error)}`);
      });
      return leaves.slice(start % TILE_WIDTH).map((leaf) => () => parseLogEntry(leaf));
    },
  };
}

/** Tile 5678 is at x005/678. */
function tilePath(index: number): string {
  const digits = String(index);
  const groups = digits.padStart(Math.ceil(digits.length / 3) * 3, '0');
  return `tile/data/${groups.replace(/\d{3}(?!$)/g, 'x$&/')}`;
}

async function leavesOf(body: Buffer, width: number): Promise<Buffer[]> {
  // A mirror may serve the stored gzip without its Content-Encoding. A leaf starts with zeros.
  const isGzip = body[0] === 0x1f && body[1] === 0x8b;
  let rest = isGzip ? await promisify(gunzip)(body, { maxOutputLength: MAX_PAGE_BYTES }) : body;
  const leaves: Buffer[] = [];
  while (leaves.length < width) {
    const length = tileLeafLength(rest);
    if (length > rest.length) throw new Error(`it ends after ${leaves.length} of ${width} entries`);
    leaves.push(rest.subarray(0, length));
    rest = rest.subarray(length);
  }
  return leaves;
}
