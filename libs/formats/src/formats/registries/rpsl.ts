import { Malformed } from '#net';
import type { Input } from '../../input/input.js';

const ATTRIBUTE = /^(\s*)([a-z][\w-]*)\s*:(.*)/is;
// Where a blank line has been lost, a person's attributes must not become those of the object above.
const OPENS_OBJECT = /^(?:(?:inet6?num|route6?|person|role|irt|mntner):|organisation:\s*ORG-)/;
const MAX_OBJECT_CHARACTERS = 1024 * 1024;

/** A paragraph of `key: value` lines, as in RFC 2622. Keys are in lower case, and the first is its type. */
export class RpslObject {
  private readonly values = new Map<string, string[]>();
  private characters = 0;

  constructor(
    readonly type: string,
    readonly line: number,
  ) {}

  get tooLarge(): boolean {
    return this.characters > MAX_OBJECT_CHARACTERS;
  }

  /** The first value of the first of these keys that has one. */
  get(...keys: string[]): string | undefined {
    return this.all(...keys)[0];
  }

  all(...keys: string[]): string[] {
    return keys.flatMap((key) => this.values.get(key) ?? []).filter(Boolean);
  }

  add(key: string, value: string, continues: boolean): void {
    this.characters += value.length + 1;
    if (this.tooLarge) return;
    const values = this.values.get(key) ?? [];
    values.push(continues ? `${values.pop() ?? ''}\n${value}`.trim() : value);
    this.values.set(key, values);
  }
}

interface RpslReader {
  /** The attributes to keep. Routing policies alone can run to megabytes. */
  readonly keys: ReadonlySet<string>;
  readonly object: (object: RpslObject) => void;
  readonly comment?: (comment: string) => void;
}

/** Reads every object of a reply or a dump as a record. ARIN's layout is read too. */
export async function readRpsl(input: Input, reader: RpslReader): Promise<void> {
  let open: RpslObject | undefined;
  let lastKey = '';
  let lastSource = '';
  const read = (object: RpslObject): void => {
    if (object.tooLarge) throw new Malformed(object.type, `is over ${MAX_OBJECT_CHARACTERS} characters`);
    lastSource = object.get('source') ?? '';
    reader.object(object);
  };
  const close = (): void => {
    if (open) input.record(open.line, read, open);
    open = undefined;
  };

  await input.rawLines((line, number) => {
    const text = line.trim();
    if (text === '') return close();
    if (/^[%#]/.test(text)) return reader.comment?.(text.slice(1).trim());
    const [, indent, spelling = '', value = ''] = ATTRIBUTE.exec(line) ?? [];
    const key = spelling.toLowerCase();
    const continues = key === '' || (open !== undefined && indent !== '' && !reader.keys.has(key));
    if (!continues) {
      if (OPENS_OBJECT.test(text)) close();
      open ??= new RpslObject(key, number);
      lastKey = key;
    }
    if (!reader.keys.has(lastKey)) return;
    // ARIN, whose keys have capitals, has no comments after a value.
    const whole = continues ? text.replace(/^\+/, '') : value;
    open?.add(lastKey, (spelling === key ? whole.replace(/#.*/, '') : whole).trim(), continues);
  });

  // Each object of a dump names its source, at or near its end.
  const source = open?.get('source') ?? '';
  if (open && input.inUnterminatedLine && source !== lastSource && lastSource.startsWith(source)) {
    throw input.truncated('the file is truncated: it ends within an object', open.line);
  }
  close();
}
