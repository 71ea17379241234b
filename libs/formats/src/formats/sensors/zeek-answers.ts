import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { attempt, Malformed, parseName, quote } from '#net';
import { textOf } from '../../wire/text.js';
import { addAnswers, type BareAnswer, type Lookup, type SensorSink } from './sensor-sink.js';

/** Zeek logs the data of these as a bare host, just as it logs an alias. */
const HOST_TYPES = new Set(['PTR', 'MX', 'NS', 'SRV']);
/** A host in reply to these, or to a question that was not seen, could be of several types. */
const AMBIGUOUS_TYPES = new Set(['TYPE255', 'TYPE251', 'TYPE252', 'SOA', undefined]);
/** Records that Zeek only mentions, such as `RRSIG 5 example.com`. */
const MENTION =
  /^(?:(?:RRSIG|DNSKEY|DS|NAPTR|SPF) \d|NSEC \S+ \S+$|NSEC3(?:PARAM)?$|(?:SSHFP|LOC):? |BIND9 |<unknown type)/;
const SIGNED_ALIAS = 'RRSIG 5 ';
const HOST = 'host';

export interface ZeekLookup extends Lookup {
  readonly qtype: string | undefined;
  /** With bytes still escaped as `\xNN`. */
  readonly answers: readonly string[];
  readonly ttls: readonly number[];
}

/**
 * Zeek logs neither the type nor the owner name of an answer. This adds only what can be inferred from the question
 * and from the form of the answers.
 */
export function readAnswers(lookup: ZeekLookup, sink: SensorSink): void {
  const { query, qtype, times } = lookup;
  const answers = lookup.answers.flatMap((text, index) =>
    MENTION.test(text) ? [] : { ...classify(text, qtype), ttl: lookup.ttls[index] },
  );
  const hosts = answers.filter(({ type }) => type === HOST);
  const types = hosts.length === 0 ? [] : typesOf(hosts, lookup, hosts.length < answers.length);
  if (!types) {
    for (const { answer } of hosts) sink.dns.name(answer, times, [SourceKind.DNS]);
    return sink.skip(`the log does not say what types the answers for ${quote(query)} have`);
  }
  const typed = hosts.map((host, index) => ({ ...host, type: types[index]! }));
  addAnswers(lookup, [...typed, ...answers.filter(({ type }) => type !== HOST)], sink);
}

function classify(answer: string, qtype: string | undefined): BareAnswer {
  if (/^TXT \d+ /.test(answer)) return { type: 'TXT', answer: joinStrings(answer) };
  // Old Bro logs a text bare.
  if (qtype === 'TXT' && !(answer.includes('.') && attempt(parseName, answer))) {
    return { type: 'TXT', answer: textOf(bytesOf(answer)) };
  }
  if (/^[\d.]+$/.test(answer)) return { type: 'A', answer };
  return { type: /^[\da-f]*:[\da-f:.]+$/i.test(answer) ? 'AAAA' : HOST, answer };
}

function typesOf(hosts: BareAnswer[], lookup: ZeekLookup, leadToData: boolean): string[] | undefined {
  const { qtype } = lookup;
  if (AMBIGUOUS_TYPES.has(qtype) && !(qtype === undefined && leadToData)) return undefined;
  if (qtype === undefined || !HOST_TYPES.has(qtype)) return hosts.map(() => 'CNAME');
  // RFC 2317 makes a reverse name an alias for another.
  const aliased =
    lookup.answers.some((text) => text.startsWith(SIGNED_ALIAS)) ||
    (qtype === 'PTR' && /\.(?:in-addr|ip6)\.arpa$/i.test(hosts[0]!.answer));
  // The records of one set share a TTL, so a difference means that there is a CNAME among them.
  const set = hosts.slice(Number(aliased));
  if (set.some(({ ttl }) => ttl !== set[0]?.ttl)) return undefined;
  return hosts.map((_, index) => (aliased && index === 0 ? 'CNAME' : qtype));
}

/** Reads `TXT 3 abc TXT 2 de`, where each number counts bytes. */
function joinStrings(answer: string): string {
  const logged = bytesOf(answer).toString('latin1');
  const heading = / ?TXT (\d+) /y;
  let joined = '';
  while (heading.lastIndex < logged.length) {
    const size = Number(heading.exec(logged)?.[1]);
    const end = heading.lastIndex + size;
    if (!(end <= logged.length)) throw new Malformed(answer, 'is not as long as it says');
    joined += logged.slice(heading.lastIndex, end);
    heading.lastIndex = end;
  }
  return textOf(Buffer.from(joined, 'latin1'));
}

function bytesOf(escaped: string): Buffer {
  const pieces = escaped.split(/\\x([\da-f]{2})/i);
  return Buffer.concat(pieces.map((piece, index) => Buffer.from(piece, index % 2 ? 'hex' : 'utf8')));
}
