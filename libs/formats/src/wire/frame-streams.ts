import { RecordSplitter } from '../input/frames.js';

const MAX_FRAME_BYTES = 1024 * 1024;
const CONTENT_TYPE_FIELD = 1;

export const CONTROL = { ACCEPT: 1, START: 2, STOP: 3, READY: 4, FINISH: 5 } as const;

export type Frame =
  | { readonly kind: 'data'; readonly payload: Buffer }
  | { readonly kind: 'control'; readonly type: number; readonly contentTypes: readonly string[] };

/** Reads Farsight's Frame Streams, from a file or a socket. Throws `Truncated` where the framing is lost. */
export class FrameReader {
  private readonly splitter = new RecordSplitter('frame', MAX_FRAME_BYTES, sizeOf);

  *write(chunk: Buffer): Generator<Frame> {
    for (const frame of this.splitter.write(chunk)) {
      if (frame.readUInt32BE(0) > 0) yield { kind: 'data', payload: frame.subarray(4) };
      else if (frame.length >= 12) yield controlFrame(frame.subarray(8));
      else throw this.splitter.damage('is a control frame with no type');
    }
  }

  end(): void {
    this.splitter.end();
  }
}

/** A length of zero announces a control frame, whose own length follows. */
function sizeOf(head: Buffer): number | undefined {
  if (head.length < 4) return undefined;
  const length = head.readUInt32BE(0);
  if (length > 0) return 4 + length;
  return head.length < 8 ? undefined : 8 + head.readUInt32BE(4);
}

function controlFrame(body: Buffer): Frame {
  const contentTypes: string[] = [];
  for (let at = 4; at + 8 <= body.length;) {
    const end = at + 8 + body.readUInt32BE(at + 4);
    if (body.readUInt32BE(at) === CONTENT_TYPE_FIELD) contentTypes.push(body.toString('utf8', at + 8, end));
    at = end;
  }
  return { kind: 'control', type: body.readUInt32BE(0), contentTypes };
}

export function encodeControl(type: number, contentType = ''): Buffer {
  const text = Buffer.from(contentType);
  const body = contentType ? [type, CONTENT_TYPE_FIELD, text.length] : [type];
  const words = [0, 4 * body.length + text.length, ...body];
  const head = Buffer.alloc(4 * words.length);
  for (const [index, word] of words.entries()) head.writeUInt32BE(word, 4 * index);
  return Buffer.concat([head, text]);
}
