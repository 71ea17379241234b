import { parseMetadata } from 'mmdb-lib/lib/metadata.js';
import { quote } from '#net';
import { Failure } from '#runtime';
import type { Format } from '../format.js';

const METADATA_MARKER = Buffer.from('\xab\xcd\xefMaxMind.com', 'latin1');
const MAX_METADATA_BYTES = 128 * 1024;
const NODES_CHECKED = 64;

/** The two records of the node at an offset, by the node's size in bytes. */
const CHILDREN: Record<number, (bytes: Buffer, at: number) => number[]> = {
  6: (bytes, at) => [bytes.readUIntBE(at, 3), bytes.readUIntBE(at + 3, 3)],
  7: (bytes, at) => [
    bytes.readUIntBE(at, 3) + ((bytes[at + 3]! >> 4) << 24),
    bytes.readUInt32BE(at + 3) & 0xfffffff,
  ],
  8: (bytes, at) => [bytes.readUInt32BE(at), bytes.readUInt32BE(at + 4)],
};

/** A MaxMind DB file of cities or countries. */
export const mmdb: Format<'locations'> = {
  name: 'mmdb',
  kinds: ['locations'],
  recognises: ({ bytes }) =>
    bytes.includes(METADATA_MARKER) || [6, 7, 8].some((size) => opensTree(bytes, size)),
  async read(input, sink) {
    let tail = Buffer.alloc(0);
    for await (const chunk of input.bytes()) {
      sink.locations.content(chunk);
      tail = Buffer.concat([tail.subarray(-MAX_METADATA_BYTES), chunk]);
    }
    const type = databaseTypeIn(tail);
    if (/asn|isp|anonymous|domain|connection/i.test(type) && !/city|country|location/i.test(type)) {
      throw new Failure('invalid', `${quote(type)} is not a database of locations; nothing was changed`);
    }
  },
};

/**
 * The file identifies itself only at its end. So this checks that it starts like a search tree, in which every node
 * is the child of an earlier one.
 */
function opensTree(bytes: Buffer, nodeBytes: number): boolean {
  if (bytes.length < NODES_CHECKED * nodeBytes) return false;
  const reached = new Set([0]);
  for (let node = 0; node < NODES_CHECKED; node++) {
    if (!reached.has(node)) return false;
    for (const child of CHILDREN[nodeBytes]!(bytes, node * nodeBytes)) reached.add(child);
  }
  return true;
}

function databaseTypeIn(tail: Buffer): string {
  try {
    if (tail.includes(METADATA_MARKER)) return parseMetadata(tail).databaseType;
  } catch {
    // The metadata is cut short, which the error below reports.
  }
  throw new Failure(
    'invalid',
    'the file is truncated or is no MaxMind DB: it does not end in metadata; nothing was changed',
  );
}
