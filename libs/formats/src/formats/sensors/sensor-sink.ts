import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { Malformed, quote } from '#net';
import type { Input } from '../../input/input.js';
import type { Sink } from '../../records/kinds.js';
import type { RawTime } from '../../values/dates.js';

/** Takes a sensor's records, and reports of the answers that cannot be used. */
export interface SensorSink extends Pick<Sink<'dns'>, 'dns'> {
  skip(reason: string): void;
}

/** An answer that a log gives without the name that it belongs to. */
export interface BareAnswer {
  readonly type: string;
  readonly answer: string;
  readonly ttl?: number | undefined;
}

export interface Lookup {
  readonly query: string;
  readonly times: readonly RawTime[];
  readonly rrclass?: string | undefined;
}

export function sensorSink(input: Input, sink: Sink<'dns'>): SensorSink {
  // A sensor may have seen no answers, but a file of no bytes is still a mistake.
  sink.describe({ mayBeEmpty: input.sample.text.trim() !== '' });
  return { dns: sink.dns, skip: (reason) => input.skip(reason) };
}

/**
 * Adds answers under the owner names that can be inferred. With no CNAME they belong to the query, and with one they
 * belong to its target. In a longer chain only the first link is certain, since a response starts with the query's
 * record.
 */
export function addAnswers(lookup: Lookup, answers: readonly BareAnswer[], sink: SensorSink): void {
  const { query, times, rrclass } = lookup;
  const [first, ...later] = answers.filter(({ type }) => type === 'CNAME');
  const ends = answers.filter(({ type }) => type !== 'CNAME');
  if (first) sink.dns.observation({ name: query, ...first, times, rrclass });
  if (later.length === 0) {
    for (const end of ends) sink.dns.observation({ name: first?.answer ?? query, ...end, times, rrclass });
    return;
  }
  for (const { answer } of later) sink.dns.name(answer, times, [SourceKind.DNS]);
  if (ends.length === 0) return;
  sink.skip(
    `${quote(query)} has ${later.length + 1} aliases, and the log does not say which owns the answers`,
  );
}

/**
 * Parses a line. If that fails on a last line with no ending, the log was copied while being written, and is
 * truncated.
 */
export function parseOrTruncate<T>(input: Input, split: (line: string) => T, line: string): T {
  try {
    return split(line);
  } catch (error) {
    if (!(error instanceof Malformed && input.inUnterminatedLine)) throw error;
    throw input.truncated('the file is truncated: it ends within a record');
  }
}
