import { attempt, Malformed, recordTypes, RR } from '#net';
import { answerOf, parseDuration } from './presentation.js';

export interface ZoneRecord {
  readonly name: string;
  readonly type: string;
  readonly answer: string;
  readonly ttl?: number;
  readonly rrclass?: string;
}

const CLASS = /^(?:IN|CH|HS|CS|CLASS\d+)$/i;
const ABSOLUTE = /(?<!\\)\.$/;

/** What follows a record's owner: a TTL and a class in either order, if at all, then its type and data. */
export function partsOf(fields: readonly string[]): Omit<ZoneRecord, 'name' | 'type' | 'answer'> & {
  type: number;
  data: string[];
} {
  let ttl: number | undefined;
  let rrclass: string | undefined;
  for (const [at, field] of fields.entries()) {
    if (ttl === undefined && /^\d/.test(field)) ttl = parseDuration(field);
    else if (rrclass === undefined && CLASS.test(field)) rrclass = field;
    else if (/^\d/.test(field)) break;
    else return { ttl, rrclass, type: recordTypes.parse(field), data: fields.slice(at + 1) };
  }
  throw new Malformed(fields.join(' '), 'has no record type');
}

/** A record that stands alone, as tools print them: its names are whole, with or without the last dot. */
export function recordOf([name = '', ...rest]: readonly string[]): ZoneRecord {
  const { type, data, ...details } = partsOf(rest);
  return { name, type: recordTypes.mnemonic(type), answer: answerOf(type, data), ...details };
}

/** What the entries of a zone file inherit from those above them. */
export class ZoneEntries {
  private origin: string | undefined;
  private owner: string | undefined;
  private defaultTtl: number | undefined;
  private lastTtl: number | undefined;
  private rrclass: string | undefined;

  setOrigin(name: string): void {
    // Names below an origin that cannot be read must not fall under the one before it.
    this.origin = attempt(this.qualify, name);
    if (this.origin === undefined) throw new Malformed(name, 'is not an origin: end it with a dot');
  }

  setTtl(text: string): void {
    this.defaultTtl = parseDuration(text);
  }

  /** An indented entry has the owner of the one before. */
  record(fields: readonly string[], indented: boolean): ZoneRecord {
    if (!indented) {
      this.owner = undefined;
      this.owner = this.qualify(fields[0]!);
    }
    const name = this.owner;
    if (name === undefined)
      throw new Malformed(fields.join(' '), 'is indented, with no valid owner above it');
    const { type, data, ttl, rrclass } = partsOf(indented ? fields : fields.slice(1));
    // A server learns the origin from its configuration rather than from the file, but it equals the SOA's owner.
    if (type === RR.SOA) this.origin ??= name;
    this.lastTtl = ttl ?? this.lastTtl;
    this.rrclass = rrclass ?? this.rrclass;
    return {
      name,
      type: recordTypes.mnemonic(type),
      answer: answerOf(type, data, this.qualify),
      ttl: ttl ?? this.defaultTtl ?? this.lastTtl,
      rrclass: this.rrclass,
    };
  }

  /** Call this after an entry that could not be read, so that indented entries below it do not get the wrong owner. */
  forgetOwner(): void {
    this.owner = undefined;
  }

  private readonly qualify = (name: string): string => {
    if (ABSOLUTE.test(name)) return name;
    const { origin } = this;
    if (origin === undefined) {
      throw new Malformed(name, 'is relative, and the zone has no origin: put an $ORIGIN line at the top');
    }
    if (name === '@') return origin;
    return origin === '.' ? `${name}.` : `${name}.${origin}`;
  };
}
