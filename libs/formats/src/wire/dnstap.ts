import { BinaryReader, WireType } from '@bufbuild/protobuf/wire';
import { CONTROL, encodeControl, type Frame } from './frame-streams.js';
import { readResponse, type ResponseSink } from './response.js';

export const DNSTAP_CONTENT_TYPE = 'protobuf:dnstap.Dnstap';

// Field numbers in dnstap.proto. The first is a field of Dnstap, and the rest are fields of Message.
const MESSAGE = 14;
const TYPE = 1;
const QUERY_SECONDS = 8;
const RESPONSE_SECONDS = 12;
const RESPONSE = 14;

interface Fields {
  readonly numbers: Map<number, number>;
  readonly bytes: Map<number, Buffer>;
}

/** Adds the answers in one dnstap data frame to the sink. */
export function readDnstap(payload: Buffer, sink: ResponseSink): void {
  const message = fieldsOf(fieldsOf(payload)?.bytes.get(MESSAGE));
  const type = message?.numbers.get(TYPE);
  if (!message || type === undefined) return sink.skip('the frame is not a dnstap message');
  // The types come in pairs: an odd one for a query, and the next for its response.
  const response = type % 2 === 0 ? message.bytes.get(RESPONSE) : undefined;
  const time = message.numbers.get(RESPONSE_SECONDS) ?? message.numbers.get(QUERY_SECONDS);
  if (response) readResponse(response, time === undefined ? [] : [time], sink);
}

function fieldsOf(encoded: Buffer | undefined): Fields | undefined {
  if (!encoded) return undefined;
  const fields: Fields = { numbers: new Map(), bytes: new Map() };
  const reader = new BinaryReader(encoded);
  try {
    while (reader.pos < reader.len) {
      const [field, wireType] = reader.tag();
      if (wireType === WireType.Varint) fields.numbers.set(field, Number(reader.uint64()));
      else if (wireType === WireType.LengthDelimited) fields.bytes.set(field, Buffer.from(reader.bytes()));
      else reader.skip(wireType, field);
    }
  } catch {
    return undefined;
  }
  return fields;
}

/** The reader's side of Frame Streams. A writer that opens with READY is answered; one that opens with START is not. */
export class Handshake {
  state: 'new' | 'accepted' | 'started' | 'stopped' = 'new';
  private bidirectional = false;

  /** Returns the frame to send back, if any. Throws if this frame is out of place. */
  take(frame: Frame): Buffer | undefined {
    if (frame.kind === 'data') {
      if (this.state !== 'started') throw new Error('data came before START');
    } else if (frame.type === CONTROL.READY && this.state === 'new') {
      requireDnstap(frame.contentTypes);
      this.state = 'accepted';
      this.bidirectional = true;
      return encodeControl(CONTROL.ACCEPT, DNSTAP_CONTENT_TYPE);
    } else if (frame.type === CONTROL.START && this.state !== 'started') {
      requireDnstap(frame.contentTypes);
      this.state = 'started';
    } else if (frame.type === CONTROL.STOP && this.state === 'started') {
      this.state = 'stopped';
    } else {
      throw new Error(`a control frame of type ${frame.type} is out of place`);
    }
    return undefined;
  }

  /** What to send before closing the connection, once everything is stored: FINISH if the writer expects it. */
  get closingFrame(): Buffer {
    return this.bidirectional && this.state === 'stopped' ? encodeControl(CONTROL.FINISH) : Buffer.alloc(0);
  }
}

/** A writer need not name a content type. */
function requireDnstap(offered: readonly string[]): void {
  if (offered.length > 0 && !offered.includes(DNSTAP_CONTENT_TYPE))
    throw new Error('the content is not dnstap');
}
