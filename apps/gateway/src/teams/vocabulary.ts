import type * as api from '#api';
import type { Team } from '#contracts/teams/v1/teams';
import {
  compareProperties,
  DATA_V1_PROPERTIES,
  fromWire,
  isProperty,
  KEY_SEPARATOR,
  STANDARD_PROPERTIES,
} from '#global-irt';

/** How one route names a team's properties. */
export interface Vocabulary {
  readonly envelopedByDefault: boolean;
  /** The property that a key stands for, if it is one of this route's. */
  propertyOf(key: string): string | undefined;
  render(team: Team): api.Team;
  /** The columns of a table of these teams. */
  columnsOf(teams: readonly api.Team[]): string[];
}

export const GLOBAL_IRT: Vocabulary = {
  envelopedByDefault: false,
  propertyOf: (key) => (isProperty(key) ? key : undefined),
  render: (team) => fromWire(team.properties),
  columnsOf: (teams) =>
    [...new Set([...STANDARD_PROPERTIES, ...teams.flatMap(Object.keys)])].sort(compareProperties),
};

export const DATA_V1: Vocabulary = {
  envelopedByDefault: true,
  propertyOf: (key) => (key === 'id' ? key : DATA_V1_PROPERTIES.get(key)),
  render(team) {
    const properties = fromWire(team.properties);
    const entries = [...DATA_V1_PROPERTIES].flatMap(([key, name]) => {
      const value = properties[name];
      return value === undefined
        ? []
        : [[key, name === 'enckeys' ? [value].flat().join(KEY_SEPARATOR) : value] as const];
    });
    return { id: team.id, ...Object.fromEntries(entries) };
  },
  columnsOf: () => ['id', ...DATA_V1_PROPERTIES.keys()],
};
