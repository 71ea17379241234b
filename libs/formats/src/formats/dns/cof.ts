import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { EARLIER, Malformed } from '#net';
import { Truncated } from '../../input/compression.js';
import type { Input } from '../../input/input.js';
import {
  type JsonObject,
  nonEmptyTexts,
  optionalNumber,
  optionalObjects,
  optionalScalar,
  optionalText,
  optionalTexts,
  optionalTimes,
  requiredText,
} from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Sink } from '../../records/kinds.js';
import type { RawTime } from '../../values/dates.js';
import type { Format } from '../format.js';
import { namesIn } from './lookups.js';
import { answerIn } from './presentation.js';

type Spellings = readonly [seconds: string, text: string, milliseconds: string];

const SENSOR_TIMES = ['time_first', 'time_last'].map(spellingsOf);
const ZONE_TIMES = ['zone_time_first', 'zone_time_last'].map(spellingsOf);
const SOURCE_BY_WORD = new Map([
  ['dns', SourceKind.DNS],
  ['list', SourceKind.LIST],
  ['live', SourceKind.LIVE],
  ['certificate', SourceKind.CERTIFICATE],
  ['zone', SourceKind.ZONE],
]);

/**
 * The Passive DNS Common Output Format (draft-dulaunoy-dnsop-passive-dns-cof): a JSON object a line. Also as
 * DNSDB's second API frames it, and as Recon's full export extends it.
 */
export const cof: Format<'dns'> = {
  name: 'cof',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    jsonMatches(
      sample,
      (line) => line.cond === 'begin' || isEntry(line) || isEntry(Object(line.obj) as JsonObject),
    ),

  async read(input, sink) {
    let begun = false;
    await readJson(input, (line) => {
      if ('rrname' in line) return addEntry(input, sink, line);
      const [entry] = optionalObjects(line, 'obj');
      const condition = optionalText(line, 'cond');
      const wasBegun = begun;
      if (condition !== undefined && condition !== 'ongoing') begun = condition === 'begin';
      if (entry) addEntry(input, sink, { customer: line.customer, tlp: line.tlp, ...entry });
      // An empty frame keeps the connection alive.
      else if (condition === undefined && !(begun && Object.keys(line).length === 0))
        throw new Malformed('rrname', 'is missing');
      if (condition === 'limited' || condition === 'failed' || (condition === 'begin' && wasBegun)) {
        throw new Malformed(
          optionalText(line, 'msg') ?? condition,
          "ends DNSDB's results before they are complete",
        );
      }
    });
    if (begun)
      throw new Truncated('the file is truncated: it lacks the line with which DNSDB ends its results');
  },
};

/** The kinds of source that saw a record, judging by which of its times are present. */
export function sourcesOf(bySensor: readonly RawTime[], inZone: readonly RawTime[]): SourceKind[] {
  return [...(bySensor.length > 0 ? [SourceKind.DNS] : []), ...(inZone.length > 0 ? [SourceKind.ZONE] : [])];
}

function isEntry(entry: JsonObject): boolean {
  return 'rrname' in entry && ('recon' in entry || ('rrtype' in entry && 'rdata' in entry));
}

function addEntry(input: Input, sink: Sink<'dns'>, entry: JsonObject): void {
  const name = requiredText(entry, 'rrname');
  const isReconExport = 'recon' in entry;
  const [customer, tlp] = [optionalText(entry, 'customer'), optionalText(entry, 'tlp')];
  const owner = customer === undefined && tlp === undefined ? undefined : { customer, tlp };
  const bySensor = timesIn(entry, SENSOR_TIMES);
  const inZone = timesIn(entry, ZONE_TIMES);
  const times = [...bySensor, ...inZone];
  const stated = isReconExport ? optionalTexts(entry, 'sources').map(sourceNamed) : [];
  const seenBy = isReconExport
    ? { complete: namesIn(entry.seen_by) ?? [EARLIER] }
    : namesIn(entry.origin, entry.sensor_id);

  if (isReconExport && !('rrtype' in entry) && !('rdata' in entry)) {
    const missingAt = optionalTimes(entry, 'nxdomain_at');
    if (times.length > 0 || missingAt.length === 0) sink.dns.name(name, times, stated, owner, seenBy);
    if (missingAt.length > 0) sink.dns.missing(name, missingAt, owner);
    return;
  }
  const type = requiredText(entry, 'rrtype');
  const count = optionalScalar(entry, 'count');
  const rrclass = optionalText(entry, 'rrclass');
  const [ttl, maxTtl] = [optionalNumber(entry, 'ttl_min'), optionalNumber(entry, 'ttl_max')];
  const sources = stated.length > 0 ? stated : sourcesOf(bySensor, inZone);
  input.each(nonEmptyTexts(entry, 'rdata'), (data) => {
    const answer = isReconExport ? data : answerIn(type, data);
    sink.dns.observation({ name, type, answer, times, count, sources, rrclass, ttl, maxTtl, owner, seenBy });
  });
}

function sourceNamed(word: string): SourceKind {
  const source = SOURCE_BY_WORD.get(word);
  if (source === undefined) throw new Malformed(word, 'is not a kind of source');
  return source;
}

/** A time's key, and its two other spellings. They are made once, since a key built for each line is slow to look up. */
function spellingsOf(key: string): Spellings {
  return [key, `${key}_rfc3339`, `${key}_ms`];
}

function timesIn(entry: JsonObject, keys: readonly Spellings[]): RawTime[] {
  const times: RawTime[] = [];
  for (const [key, asText, inMilliseconds] of keys) {
    const milliseconds = optionalScalar(entry, inMilliseconds);
    const time =
      optionalScalar(entry, key) ??
      optionalScalar(entry, asText) ??
      (typeof milliseconds === 'number' ? milliseconds / 1000 : milliseconds);
    if (time !== undefined) times.push(time);
  }
  return times;
}
