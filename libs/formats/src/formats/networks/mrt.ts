import { Malformed } from '#net';
import { readFrames } from '../../input/frames.js';
import { BadWire, Cursor } from '../../wire/cursor.js';
import type { Format } from '../format.js';
import { readPeers, readRib, type RibLayout } from './mrt-rib.js';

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

/** A router's table as an MRT TABLE_DUMP_V2 (RFC 6396), with or without additional paths (RFC 8050). */
export const mrt: Format<'routes'> = {
  name: 'mrt',
  gives: ['routes'],

  recognises: (sample) => sample.bytes.toString('hex', 4, 9) === '000d000100',

  read(input, sink) {
    const { bytes } = input.sample;
    sink.describe({ source: 'mrt', time: bytes.length < 4 ? undefined : bytes.readUInt32BE(0) });
    let peers: readonly number[] = [];
    return readFrames(input, recordLength, (record) => {
      const [type, subtype] = [record.readUInt16BE(4), record.readUInt16BE(6)];
      if (type !== TABLE_DUMP_V2) throw new Malformed(`type ${type}`, 'is not a TABLE_DUMP_V2 record');
      const body = new Cursor(record, HEADER_BYTES);
      const layout = UNICAST_RIBS.get(subtype);
      try {
        if (layout) sink.routes.route(readRib(body, layout, peers));
        else if (subtype === PEER_INDEX_TABLE) peers = readPeers(body);
        else if (subtype !== GEO_PEER_TABLE)
          input.skip(`subtype ${subtype} is not a table of unicast routes`);
      } catch (error) {
        if (!(error instanceof BadWire)) throw error;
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
