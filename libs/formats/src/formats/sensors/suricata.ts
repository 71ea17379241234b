import { attempt, Malformed, recordTypes } from '#net';
import { type JsonObject, optionalScalar, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import { addNxdomain, META_TYPES } from '../../wire/response.js';
import type { Format } from '../format.js';
import { addAnswers, type SensorSink, sensorSink } from './sensor-sink.js';

/** The types whose data is an object, with its keys in presentation order. */
const STRUCTURES = new Map([
  ['SOA', ['mname', 'rname', 'serial', 'refresh', 'retry', 'expire', 'minimum']],
  ['SRV', ['priority', 'weight', 'port', 'name']],
  ['SSHFP', ['algo', 'type', 'fingerprint']],
]);
const MULTICAST_DNS = 5353;

/** Suricata's EVE log, with dns events of versions 1 to 3 among any others. */
export const suricata: Format<'dns'> = {
  name: 'suricata',
  kinds: ['dns'],
  follow: { header: 'none' },

  recognises: (sample) =>
    jsonMatches(sample, (event) => {
      if (!('event_type' in event && 'timestamp' in event)) return false;
      return 'src_ip' in event || 'dns' in event || 'stats' in event;
    }),

  read(input, sink) {
    const sensor = sensorSink(input, sink);
    return readJson(input, (event) => {
      if (requiredText(event, 'event_type') !== 'dns') return;
      if (event.src_port === MULTICAST_DNS || event.dest_port === MULTICAST_DNS) return;
      const dns = objectOf(event.dns, 'dns');
      if ((dns.type !== 'answer' && dns.type !== 'response') || Number(dns.opcode) > 0) return;
      readDnsEvent(dns, [requiredText(event, 'timestamp')], sensor);
    });
  },
};

function readDnsEvent(dns: JsonObject, times: string[], sink: SensorSink): void {
  // Version 1 has an event for each record. One that comes with an error is from the authority section.
  const single = 'ttl' in dns || 'rdata' in dns;
  if (single && dns.rcode === 'NXDOMAIN' && dns.rrtype !== 'CNAME') return;
  const records = single ? [dns] : objectsIn(dns, 'answers');
  for (const record of records) {
    const type = requiredText(record, 'rrtype');
    const answer = answerOf(type, record[type.toLowerCase()] ?? record.rdata);
    if (answer === undefined) continue;
    const ttl = optionalScalar(record, 'ttl');
    const name = record.rrname === '' ? '.' : requiredText(record, 'rrname');
    sink.dns.observation({ name, type, answer, times, ttl: ttl === undefined ? undefined : Number(ttl) });
  }
  if (records.length > 0) return;

  const query = optionalScalar(objectsIn(dns, 'queries')[0] ?? dns, 'rrname')?.toString();
  const grouped = Object.entries(objectOf(dns.grouped ?? {}, 'grouped')).flatMap(([type, values]) =>
    [values].flat().flatMap((value) => {
      const answer = answerOf(type, value);
      return answer === undefined ? [] : { type, answer };
    }),
  );
  if (grouped.length === 0) {
    if (query && dns.rcode === 'NXDOMAIN') addNxdomain(query, times, sink);
  } else if (query) addAnswers({ query, times }, grouped, sink);
  else sink.skip('the log has these answers without their question');
}

/** Undefined for a record that Suricata mentions without its data. */
function answerOf(type: string, data: unknown): string | undefined {
  if (data === undefined || data === null) return undefined;
  if (META_TYPES.has(attempt((text) => recordTypes.parse(text), type) ?? 0)) return undefined;
  if (typeof data === 'string') return data === '' && type !== 'TXT' ? '.' : data;
  const keys = STRUCTURES.get(type);
  if (!keys) throw new Malformed(type, 'has data that is not text');
  const fields = objectOf(data, type);
  const answer = keys.map((key) => (fields[key] === '' ? '.' : requiredText(fields, key))).join(' ');
  return type === 'SSHFP' ? answer.replaceAll(':', '').toUpperCase() : answer;
}

function objectsIn(parent: JsonObject, key: string): JsonObject[] {
  return [parent[key] ?? []].flat().map((item) => objectOf(item, key));
}

function objectOf(value: unknown, key: string): JsonObject {
  if (typeof value === 'object' && value !== null) return value as JsonObject;
  throw new Malformed(key, 'is not an object');
}
