import { Failure } from '#runtime';
import { Truncated } from '../../input/compression.js';
import { DNSTAP_CONTENT_TYPE, readDnstap } from '../../wire/dnstap.js';
import { CONTROL, FrameReader } from '../../wire/frame-streams.js';
import type { Format } from '../format.js';
import { sensorSink } from './sensor-sink.js';

/** A dnstap file: Frame Streams of protocol buffers. Problems are numbered by data frame. */
export const dnstap: Format<'dns'> = {
  name: 'dnstap',
  kinds: ['dns'],

  recognises: ({ bytes }) => startsDnstap(bytes),

  async read(input, sink) {
    if (!startsDnstap(input.sample.bytes)) {
      throw new Failure('invalid', 'the file does not open with the START frame of dnstap');
    }
    const frames = new FrameReader();
    const responses = sensorSink(input, sink);
    const read = (payload: Buffer): void => readDnstap(payload, responses);
    let number = 0;
    for await (const chunk of input.bytes()) {
      for (const frame of frames.write(chunk)) {
        if (frame.kind === 'data') input.record(++number, read, frame.payload);
      }
    }
    frames.end();
  },
};

function startsDnstap(head: Buffer): boolean {
  try {
    const [first] = new FrameReader().write(head);
    if (first?.kind !== 'control') return false;
    return first.type === CONTROL.START && first.contentTypes.includes(DNSTAP_CONTENT_TYPE);
  } catch (error) {
    if (error instanceof Truncated) return false;
    throw error;
  }
}
