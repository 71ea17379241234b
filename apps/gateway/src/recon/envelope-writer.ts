import type * as api from '#api';
import { Payload } from '../http/payload.js';
import { References } from './links.js';

const COMMA = Buffer.from(',');
const BETWEEN = Buffer.from('],"references":{');
const END = Buffer.from('}}}');

/**
 * Writes a long answer as JSON, a batch of records at a time. If the records' objects were kept until the end, the
 * garbage collector would spend more time on them than rendering does.
 */
export class EnvelopeWriter<Item> {
  readonly references = new References();
  private readonly recordChunks: Buffer[] = [];
  private readonly referenceChunks: Buffer[] = [];

  add(records: readonly Item[]): void {
    const members = this.references.take().map(([number, object]) => `"${number}":${JSON.stringify(object)}`);
    append(this.recordChunks, JSON.stringify(records).slice(1, -1));
    append(this.referenceChunks, members.join());
  }

  /** The envelope, with what was added as its data. */
  finish<Meta>({
    _meta,
    query,
  }: api.Envelope<never, Meta>): Payload<'application/json', api.LinkedEnvelope<Item, Meta>> {
    const start = `{"_meta":${JSON.stringify(_meta)},"query":${JSON.stringify(query)},"data":{"records":[`;
    const chunks = [Buffer.from(start), ...this.recordChunks, BETWEEN, ...this.referenceChunks, END];
    return new Payload('application/json', Buffer.concat(chunks));
  }
}

function append(chunks: Buffer[], items: string): void {
  if (items === '') return;
  if (chunks.length > 0) chunks.push(COMMA);
  chunks.push(Buffer.from(items));
}
