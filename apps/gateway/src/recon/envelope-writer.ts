import type { Envelope } from './envelope.js';
import { References } from './links.js';

const COMMA = Buffer.from(',');
const BETWEEN = Buffer.from('],"references":{');
const END = Buffer.from('}}}');

/**
 * Writes a long answer as JSON a run of records at a time. Kept until the end, their objects would cost more
 * to collect than to make.
 */
export class EnvelopeWriter {
  readonly references = new References();
  private readonly recordRuns: Buffer[] = [];
  private readonly referenceRuns: Buffer[] = [];

  add(records: readonly object[]): void {
    const members = this.references.take().map(([number, object]) => `"${number}":${JSON.stringify(object)}`);
    append(this.recordRuns, JSON.stringify(records).slice(1, -1));
    append(this.referenceRuns, members.join());
  }

  /** The envelope, with what was added as its data. */
  finish({ _meta, query }: Omit<Envelope, 'data'>): Buffer {
    const start = `{"_meta":${JSON.stringify(_meta)},"query":${JSON.stringify(query)},"data":{"records":[`;
    return Buffer.concat([Buffer.from(start), ...this.recordRuns, BETWEEN, ...this.referenceRuns, END]);
  }
}

function append(runs: Buffer[], items: string): void {
  if (items === '') return;
  if (runs.length > 0) runs.push(COMMA);
  runs.push(Buffer.from(items));
}
