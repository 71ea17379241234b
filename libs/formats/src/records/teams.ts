import { isListProperty, isProperty, parseProperty, type Properties, valuesOf } from '#global-irt';
import { Malformed, quote } from '#net';
import { Failure } from '#runtime';
import { requireDecoded } from '../input/encoding.js';
import type { JsonObject } from '../input/json.js';
import { toIsoDate } from '../values/dates.js';
import { Batcher, type RecordSink } from './batcher.js';
import type { FileState } from './file-state.js';

const BATCH_BYTES = 1024 * 1024;
const MAX_TEAM_BYTES = 2 * 1024 * 1024;
const NAMES = ['short-team-name', 'official-team-name'];

/** A checked team, to be merged into the directory. */
export interface TeamUpdate {
  readonly id: string;
  readonly properties: Properties;
  /** If set, its networks and AS numbers add to those that its source gave before, rather than replace them. */
  readonly partial: boolean;
}

export interface RawTeam {
  readonly id?: unknown;
  /** The values, keyed by Global IRT property name. */
  readonly properties: JsonObject;
  /**
   * Set for a team in a WHOIS reply. It is already counted as a party, and the reply shows only some of its networks.
   */
  readonly incidental?: boolean;
}

const FOREIGN = /^-(?!recon-)/;
const DATES = new Set(['establishment', 'last-modified']);

/** Turns what a format read into teams. */
export class TeamSink implements RecordSink<TeamUpdate[]> {
  readonly batcher = new Batcher({
    maxSize: BATCH_BYTES,
    empty: (): TeamUpdate[] => [],
    pack: (teams) => [teams],
  });
  /** A key for each team in the file, valid or not, to tell a new page of a directory from a repeated one. */
  readonly listed: string[] = [];

  constructor(private readonly file: FileState) {}

  verify(): void {
    const { tally, facts, options } = this.file;
    if (tally.accepted > 0 || facts.mayBeEmpty || options.allowEmpty) return;
    throw new Failure('invalid', 'the file is empty: it has no team');
  }

  team(raw: RawTeam): void {
    this.listed.push(JSON.stringify([raw.id, [...NAMES, 'country-code'].map((key) => raw.properties[key])]));
    this.file.tally.skipIfMalformed(this.take, raw);
  }

  private readonly take = (raw: RawTeam): void => {
    const { tally } = this.file;
    const properties = propertiesOf(raw.properties, this.file);
    const [name] = NAMES.flatMap((key) => valuesOf(properties, key));
    if (name === undefined) throw new Malformed(JSON.stringify(properties), 'is a team without a name');
    const bytes = Buffer.byteLength(JSON.stringify(properties));
    if (bytes > MAX_TEAM_BYTES) throw new Malformed(name, `is a team of over ${MAX_TEAM_BYTES} bytes`);
    let id = '';
    tally.skipIfMalformed((given) => void (id = parseTeamId(given)), raw.id);
    this.batcher.next(bytes).push({ id, properties, partial: raw.incidental ?? false });
    if (!raw.incidental) tally.accepted++;
  };
}

/** The valid properties of a team. A malformed value is reported and left out, and the rest of its list is kept. */
function propertiesOf(raw: JsonObject, file: FileState): Properties {
  const { tally } = file;
  const properties: Record<string, string | string[]> = {};
  for (const [name, given] of Object.entries(raw)) {
    const guard = (step: () => void): void =>
      tally.skipIfMalformed(() => withPropertyName(name, step), undefined);
    const texts: string[] = [];
    for (const item of [given].flat()) {
      if (item === null || item === undefined || item === '') continue;
      guard(() => {
        const text = DATES.has(name) ? dateOf(textOf(name, item), file) : textOf(name, item);
        texts.push(...[parseProperty(name, text) ?? []].flat());
      });
    }
    if (texts.length === 0) continue;
    const isList = Array.isArray(given) || isListProperty(name);
    guard(() => void (properties[name] = parseProperty(name, isList ? texts : texts[0]!)!));
  }
  return properties;
}

function parseTeamId(raw: unknown): string {
  const id = textOf('id', raw ?? '').trim();
  if (/^[\w.-]{0,200}$/.test(id)) return id;
  throw new Malformed(id, 'is not an id: use up to 200 letters, digits, ".", "_" and "-"');
}

function textOf(name: string, value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') {
    // A property that another directory has defined for itself may have any shape, and is kept as JSON text.
    if (FOREIGN.test(name)) return JSON.stringify(value);
    throw new Malformed(JSON.stringify(value), 'is not text');
  }
  if (value.includes('\0')) throw new Malformed(value, 'has a NUL character');
  return requireDecoded(value);
}

/** A date that cannot be read is kept as written, with a warning. */
function dateOf(text: string, { options, tally }: FileState): string {
  try {
    return toIsoDate(text, options.dates);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    tally.warn('dates', `line ${tally.line}: kept as written, since ${error.message}`);
    return text;
  }
}

function withPropertyName(name: string, step: () => void): void {
  try {
    step();
  } catch (error) {
    if (error instanceof Malformed && isProperty(name)) error.message += `, in ${quote(name)}`;
    throw error;
  }
}
