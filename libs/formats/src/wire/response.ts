import dnsPacket from 'dns-packet';
import { attempt, parseName, quote, recordClasses, recordTypes, RR } from '#net';
import type { RawObservation } from '../records/dns.js';
import type { RawTime } from '../values/dates.js';
import { ByteReader, WireError } from './byte-reader.js';
import { presentation } from './rdata.js';

const IS_RESPONSE = 0x8000;
const OPCODE = 0x7800;
const RCODE = 0x000f;
const NXDOMAIN = 3;

/** Records of these types describe one DNS exchange, and say nothing about a name. */
export const META_TYPES: ReadonlySet<number> = new Set([RR.OPT, RR.TKEY, RR.TSIG]);

export interface ResponseSink {
  readonly dns: {
    observation(raw: RawObservation): void;
    missing(name: string, times: readonly RawTime[]): void;
  };
  /** Reports something that could not be read. */
  skip(reason: string): void;
}

/** Adds the answer section of a response to a standard query to the sink. Any other DNS message is ignored. */
export function readResponse(bytes: Buffer, times: readonly RawTime[], sink: ResponseSink): void {
  const message = new ByteReader(bytes);
  let flags = 0;
  try {
    message.bytes(2);
    flags = message.number(2);
    if (!(flags & IS_RESPONSE) || flags & OPCODE) return;
    const questions = message.number(2);
    const answers = message.number(2);
    message.bytes(4);
    let asked: string | undefined;
    for (let left = questions; left > 0; left--) {
      asked = message.name();
      message.bytes(4);
    }
    // After an alias, it is the end of the chain that is missing rather than the name asked for.
    if (asked && answers === 0 && (flags & RCODE) === NXDOMAIN) addNxdomain(asked, times, sink);
    for (let left = answers; left > 0; left--) readRecord(message, times, sink);
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    // A server may cut a response anywhere if it says so, and the client then asks again.
    if (!(flags & dnsPacket.TRUNCATED_RESPONSE)) sink.skip(`the DNS message is damaged: ${error.message}`);
  }
}

/**
 * Adds an NXDOMAIN, if its name is valid. Clients ask for all sorts of junk, which is not worth reporting as a
 * problem.
 */
export function addNxdomain(name: string, times: readonly RawTime[], sink: ResponseSink): void {
  if (attempt(parseName, name)) sink.dns.missing(name, times);
}

// Records are taken one by one, as dns-packet's whole-message decoder gives up all for one fault in any section.
function readRecord(message: ByteReader, times: readonly RawTime[], sink: ResponseSink): void {
  const name = message.name();
  const code = message.number(2);
  const rrclass = recordClasses.mnemonic(message.number(2));
  const seconds = message.number(4);
  const data = message.part(message.number(2));
  if (META_TYPES.has(code)) return;
  const type = recordTypes.mnemonic(code);
  // RFC 2181 reads a TTL with its top bit set as zero.
  const ttl = seconds < 2 ** 31 ? seconds : 0;
  try {
    sink.dns.observation({ name, type, answer: presentation(code, data), times, ttl, rrclass });
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    sink.skip(`the ${type} record of ${quote(name)} is damaged: ${error.message}`);
  }
}
