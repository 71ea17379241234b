import { valuesOf } from '#global-irt';
import { Malformed } from '#net';
import type { JsonObject } from '../input/json.js';
import type { Job } from './delivery.js';
import { TeamDelivery } from './team-delivery.js';
import { parseTeamId, propertiesOf } from './team-fields.js';

const MAX_TEAM_BYTES = 2 * 1024 * 1024;
const NAMES = ['short-team-name', 'official-team-name'];

export interface RawTeam {
  readonly id?: unknown;
  /** By Global IRT property. */
  readonly properties: JsonObject;
  /** From a registry's reply: it is counted as a party, and shows only a part of its constituency. */
  readonly incidental?: boolean;
}

/** Turns what a format read into teams. */
export class TeamRecords {
  readonly delivery: TeamDelivery;
  /** What tells apart each team that the file has, valid or not. */
  readonly listed: string[] = [];

  constructor(private readonly job: Job) {
    this.delivery = new TeamDelivery(job);
  }

  team(raw: RawTeam): void {
    this.listed.push(JSON.stringify([raw.id, [...NAMES, 'country-code'].map((key) => raw.properties[key])]));
    this.job.tally.guard(this.take, raw);
  }

  private readonly take = (raw: RawTeam): void => {
    const { tally } = this.job;
    const properties = propertiesOf(raw.properties, this.job);
    const [name] = NAMES.flatMap((key) => valuesOf(properties, key));
    if (name === undefined) throw new Malformed(JSON.stringify(properties), 'is a team without a name');
    const bytes = Buffer.byteLength(JSON.stringify(properties));
    if (bytes > MAX_TEAM_BYTES) throw new Malformed(name, `is a team of over ${MAX_TEAM_BYTES} bytes`);
    let id = '';
    tally.guard((given) => void (id = parseTeamId(given)), raw.id);
    this.delivery.add({ id, properties, partial: raw.incidental ?? false }, bytes);
    if (!raw.incidental) tally.accepted++;
  };
}
