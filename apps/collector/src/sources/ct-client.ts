import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { z } from 'zod';
import { type Certificate, parseCtEntry, parseLogEntry, parseObject, tileLeafLength } from '#formats';
import { attempt } from '#net';
import { messageOf, type RequestContext } from '#runtime';
import { FetchError } from '../outbound/fetch-error.js';
import type { Outbound } from '../outbound/outbound.js';
import { redactedUrl } from '../outbound/target-guard.js';

const MAX_PAGE_BYTES = 64 * 1024 * 1024;
const TIMEOUT_MS = 30_000;

/** Parses one entry of a log when called, or throws `Malformed`. */
export type ParseEntry = () => Certificate;

/** A log, with the number of entries that it had when it was opened. */
export interface CtLog {
  readonly size: number;
  /** Fetches one or more consecutive entries, from `start` up to `size` at most. */
  readonly page: (start: number) => Promise<ParseEntry[]>;
}

// Logs align their pages to multiples of a limit, which is 1,024 or less.
const PAGE_ENTRIES = 1024;

const treeHead = z.object({ tree_size: z.int().nonnegative() });
const page = z.object({ entries: z.array(z.looseObject({ leaf_input: z.string() })).nonempty() });

const TILE_WIDTH = 256;
// A checkpoint starts with three lines: the origin, the tree's size and its root hash.
const CHECKPOINT = /^.+\n(\d{1,15})\n[\w+/]{43}=\n/;

/** Fetches paths relative to a Certificate Transparency log's URL prefix. */
export class CtClient {
  constructor(
    private readonly prefix: URL,
    private readonly outbound: Outbound,
    private readonly context: RequestContext,
  ) {}

  async get(path: string): Promise<Buffer> {
    const limits = { timeoutMs: TIMEOUT_MS, maxBytes: MAX_PAGE_BYTES };
    using reply = await this.outbound.fetch(new URL(path, this.prefix).href, limits, this.context);
    return await buffer(reply.body);
  }

  /** Returns undefined if the path does not exist. Object stores may say so with 400 or 403 rather than 404. */
  async find(path: string): Promise<Buffer | undefined> {
    try {
      return await this.get(path);
    } catch (error) {
      if (error instanceof FetchError && [400, 403, 404, 410].includes(error.details.status ?? 0))
        return undefined;
      throw error;
    }
  }

  fault(complaint: string): FetchError {
    return new FetchError(`${redactedUrl(this.prefix)} ${complaint}`);
  }
}

/** Finds out which of the two protocols a log speaks, and how many entries it has. */
export async function openLog(client: CtClient): Promise<CtLog> {
  const opened = (await openRfc6962Log(client)) ?? (await openStaticLog(client));
  if (!opened) throw client.fault('is not a CT log: it has neither ct/v1/get-sth nor a checkpoint');
  return opened;
}

/** Undefined if the log does not speak RFC 6962. */
async function openRfc6962Log(client: CtClient): Promise<CtLog | undefined> {
  const size = treeHead.safeParse(jsonIn(await client.find('ct/v1/get-sth'))).data?.tree_size;
  if (size === undefined) return undefined;
  return {
    size,
    async page(start) {
      const end = Math.min(start - (start % PAGE_ENTRIES) + PAGE_ENTRIES, size);
      const body = await client.get(`ct/v1/get-entries?start=${start}&end=${end - 1}`);
      const entries = page.safeParse(jsonIn(body)).data?.entries;
      if (!entries) throw client.fault(`gave no entries from ${start}, though it has ${size}`);
      return entries.slice(0, end - start).map((entry) => () => parseCtEntry(entry));
    },
  };
}

function jsonIn(body: Buffer | undefined): unknown {
  return body && attempt(parseObject, body.toString());
}

/** Undefined if the log does not speak static CT (c2sp.org/static-ct-api). */
async function openStaticLog(client: CtClient): Promise<CtLog | undefined> {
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
  // A mirror may serve a gzipped tile without its Content-Encoding. A plain tile starts with zeros, never like
  // gzip.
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
