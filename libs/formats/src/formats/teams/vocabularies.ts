import { DATA_V1_PROPERTIES, KEY_SEPARATOR, STANDARD_PROPERTIES } from '#global-irt';
import type { JsonObject } from '../../input/json.js';
import type { RawTeam } from '../../records/teams.js';

/** The key under which a reply's envelope has its list of teams. */
export const ENVELOPE_KEYS = ['data'];

/** How a team directory names a team's properties: as Global IRT does, or as FIRST's /data/v1 does. */
export interface Vocabulary {
  readonly keys: readonly string[];
  /** Whether a record with these keys is a team in this vocabulary. */
  fits(keys: readonly string[]): boolean;
  propertyOf(key: string): string;
  teamOf(record: JsonObject): RawTeam;
}

export const GLOBAL_IRT: Vocabulary = {
  keys: STANDARD_PROPERTIES,
  fits: (keys) => keys.includes('short-team-name') || keys.includes('official-team-name'),
  propertyOf: (key) => key,
  teamOf: (properties) => ({ properties }),
};

export const DATA_V1: Vocabulary = {
  keys: ['id', ...DATA_V1_PROPERTIES.keys()],
  // Many tables have a "team" column, so other columns of the directory must be present too.
  fits: (keys) =>
    keys.includes('team-full') ||
    (keys.includes('team') &&
      ['id', 'country', 'email', 'membership'].some((key) => keys.includes(key)) &&
      keys.filter((key) => DATA_V1.keys.includes(key)).length * 2 > keys.length),
  propertyOf: (key) => DATA_V1_PROPERTIES.get(key) ?? `-first-${key}`,
  teamOf({ id, ...record }) {
    const entries = Object.entries(record).map(([key, value]) => {
      const name = DATA_V1.propertyOf(key);
      return [name, name === 'enckeys' && typeof value === 'string' ? value.split(KEY_SEPARATOR) : value];
    });
    return { id, properties: Object.fromEntries(entries) as JsonObject };
  },
};

export function vocabularyOf(keys: readonly string[]): Vocabulary {
  return !GLOBAL_IRT.fits(keys) && (keys.includes('team') || keys.includes('team-full'))
    ? DATA_V1
    : GLOBAL_IRT;
}
