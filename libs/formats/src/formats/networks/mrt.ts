import { addressOf, type Family, Malformed, WIDTH } from '#net';
import { readFrames } from '../../input/frames.js';
import type { RawRoute } from '../../records/routes.js';
import { ByteReader, WireError } from '../../wire/byte-reader.js';
import type { Format } from '../format.js';

const HEADER_BYTES = 12;
const MAX_BODY_BYTES = 16 * 1024 * 1024;
const TABLE_DUMP_V2 = 13;
const PEER_INDEX_TABLE = 1;
const GEO_PEER_TABLE = 7;
const UNICAST_RIBS = new Map<number, RibLayout>([
  [2, { family: 4, addPath: false }],
  [4, { family: 6, addPath: false }],
  [8, { family: 4, addPath: true }],
  [10, { family: 6, addPath: true }],
]);

const PEER = { IPV6: 0x01, AS4: 0x02 } as const;
const SEGMENT = { SET: 1, SEQUENCE: 2, CONFED_SEQUENCE: 3, CONFED_SET: 4 } as const;
const EXTENDED_LENGTH = 0x10;
const AS_PATH = 2;

export interface RibLayout {
  readonly family: Family;
  readonly addPath: boolean;
}

/** A router's table as an MRT TABLE_DUMP_V2 (RFC 6396), with or without additional paths (RFC 8050). */
export const mrt: Format<'routes'> = {
  name: 'mrt',
  kinds: ['routes'],

  recognises: (sample) => sample.bytes.toString('hex', 4, 9) === '000d000100',

  read(input, sink) {
    const { bytes } = input.sample;
    sink.describe({ source: 'mrt', time: bytes.length < 4 ? undefined : bytes.readUInt32BE(0) });
    let peers: readonly number[] = [];
    return readFrames(input, recordLength, (record) => {
      const [type, subtype] = [record.readUInt16BE(4), record.readUInt16BE(6)];
      if (type !== TABLE_DUMP_V2) throw new Malformed(`type ${type}`, 'is not a TABLE_DUMP_V2 record');
      const body = new ByteReader(record, HEADER_BYTES);
      const layout = UNICAST_RIBS.get(subtype);
      try {
        if (layout) sink.routes.route(readRib(body, layout, peers));
        else if (subtype === PEER_INDEX_TABLE) peers = readPeers(body);
        else if (subtype !== GEO_PEER_TABLE)
          input.skip(`subtype ${subtype} is not a table of unicast routes`);
      } catch (error) {
        if (!(error instanceof WireError)) throw error;
        input.skip(`the record is damaged: ${error.message}`);
      }
    });
  },
};

function recordLength(bytes: Buffer): number {
  if (bytes.length < HEADER_BYTES) return Infinity;
  const length = bytes.readUInt32BE(8);
  if (length > MAX_BODY_BYTES) throw new Malformed(String(length), 'is too long for an MRT record');
  return HEADER_BYTES + length;
}

/** The AS of each peer in a PEER_INDEX_TABLE. */
function readPeers(body: ByteReader): number[] {
  body.part(4); // The collector's BGP identifier.
  body.part(body.number(2)); // The view's name.
  return Array.from({ length: body.number(2) }, () => {
    const flags = body.number(1);
    body.part(4 + (flags & PEER.IPV6 ? 16 : 4)); // Its BGP identifier and address.
    return body.number(flags & PEER.AS4 ? 4 : 2);
  });
}

/** A prefix, with the origins of all the paths to it. */
function readRib(body: ByteReader, { family, addPath }: RibLayout, peers: readonly number[]): RawRoute {
  body.part(4); // The sequence number.
  const prefix = readPrefix(body, family);
  const origins = new Set<number>();
  for (let entries = body.number(2); entries > 0; entries--) {
    const peer = peers[body.number(2)];
    if (peer === undefined) throw new WireError('it names a peer that the peer table lacks');
    body.part(addPath ? 8 : 4); // When the path was learned, and its identifier.
    // A path with no AS in it began within the peer's own.
    for (const origin of originsIn(body.part(body.number(2))) ?? [peer]) origins.add(origin);
  }
  if (!body.done) throw new WireError('it goes on after its last path');
  origins.delete(0);
  if (origins.size === 0) throw new Malformed(prefix, 'has no origin');
  return { prefix, origins: Array.from(origins, String) };
}

function readPrefix(body: ByteReader, family: Family): string {
  const length = body.number(1);
  if (length > WIDTH[family]) throw new WireError(`its prefix is ${length} bits long`);
  const digits = body.bytes(Math.ceil(length / 8)).toString('hex');
  return `${addressOf(family, BigInt(`0x${digits.padEnd(WIDTH[family] / 4, '0')}`)).text}/${length}`;
}

function originsIn(attributes: ByteReader): number[] | undefined {
  while (!attributes.done) {
    const [flags, type] = [attributes.number(1), attributes.number(1)];
    const value = attributes.part(attributes.number(flags & EXTENDED_LENGTH ? 2 : 1));
    if (type === AS_PATH) return endOfPath(value);
  }
  return undefined;
}

/** The last AS of a path, or every member of the set that ends it. A dump writes each in four bytes. */
function endOfPath(path: ByteReader): number[] | undefined {
  let origins: number[] | undefined;
  while (!path.done) {
    const type = path.number(1);
    const members = path.part(4 * path.number(1));
    if (type < SEGMENT.SET || type > SEGMENT.CONFED_SET)
      throw new WireError(`a path has a segment of type ${type}`);
    // A confederation's members are not seen outside it.
    if (type >= SEGMENT.CONFED_SEQUENCE || members.done) continue;
    const systems = members.each(() => members.number(4));
    origins = type === SEGMENT.SET ? systems : systems.slice(-1);
  }
  return origins;
}
