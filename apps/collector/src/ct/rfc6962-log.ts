import { z } from 'zod';
import { parseEntry, parseObject } from '#formats';
import { attempt } from '#net';
import type { LogClient, OpenLog } from './log-client.js';

// Logs align their pages to multiples of a limit, which is 1,024 or less.
const PAGE_ENTRIES = 1024;

const treeHead = z.object({ tree_size: z.int().nonnegative() });
const page = z.object({ entries: z.array(z.looseObject({ leaf_input: z.string() })).nonempty() });

/** Undefined if the log does not speak RFC 6962. */
export async function openRfc6962Log(client: LogClient): Promise<OpenLog | undefined> {
  const size = treeHead.safeParse(jsonIn(await client.find('ct/v1/get-sth'))).data?.tree_size;
  if (size === undefined) return undefined;
  return {
    size,
    async page(start) {
      const end = Math.min(start - (start % PAGE_ENTRIES) + PAGE_ENTRIES, size);
      const body = await client.get(`ct/v1/get-entries?start=${start}&end=${end - 1}`);
      const entries = page.safeParse(jsonIn(body)).data?.entries;
      if (!entries) throw client.fault(`gave no entries from ${start}, though it has ${size}`);
      return entries.slice(0, end - start).map((entry) => () => parseEntry(entry));
    },
  };
}

function jsonIn(body: Buffer | undefined): unknown {
  return body && attempt(parseObject, body.toString());
}
