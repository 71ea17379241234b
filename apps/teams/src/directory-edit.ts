import type { MergeResponse } from '#contracts/teams/v1/teams';
import { type Properties } from '#global-irt';
import { folded } from '#net';
import { MANUAL } from '#provenance';
import { Failure, parseEach } from '#runtime';
import { applyChange, sourceOf, type TeamChange } from './team-change.js';
import { nameOf, normalised, type Team, type TeamInput, textOf } from './team.js';

/** Collects changes to a copy of the directory, and decides when a given team is one that is already known. */
export class DirectoryEdit {
  /** In order, with the ID of each one's team. */
  readonly changes: [{ id: string }, TeamChange][] = [];
  private readonly changed = new Set<string>();
  private readonly byId: Map<string, Team>;
  private readonly idsByName = new Map<string, string[]>();

  constructor(
    teams: readonly Team[],
    private readonly source: string = MANUAL,
  ) {
    this.byId = new Map(teams.map((team) => [team.id, team]));
    for (const team of teams) this.index(team);
  }

  merge(inputs: readonly TeamInput[]): MergeResponse {
    const before = this.byId.size;
    parseEach('teams', inputs, ({ id, properties: given, partial = false }) => {
      const properties = normalised(given);
      const teamId = this.find(id, properties)?.id ?? this.unusedId(id, properties);
      this.apply(teamId, { kind: 'merge', properties, partial, source: this.source });
    });
    const added = this.byId.size - before;
    return { added, changed: this.changed.size - added };
  }

  create({ id, properties: given }: TeamInput): Team {
    const properties = normalised(given);
    const known = this.byId.get(id) ?? this.find(id, properties);
    if (known) throw new Failure('conflict', `the directory already has this team, as ${known.id}`);
    return this.apply(this.unusedId(id, properties), {
      kind: 'merge',
      properties,
      partial: false,
      source: this.source,
    })!;
  }

  update({ id, properties }: TeamInput, replace: boolean): Team {
    const { source } = this;
    const known = this.get(id);
    const whole = normalised(replace ? properties : { ...known.properties, ...properties });
    if (replace) return this.apply(id, { kind: 'replace', properties: whole, source })!;
    const given = Object.fromEntries(Object.entries(whole).filter(([name]) => name in properties));
    const removed = Object.keys(properties).filter((name) => !(name in whole));
    return this.apply(id, { kind: 'update', properties: given, removed, source })!;
  }

  delete(id: string): Team {
    const team = this.get(id);
    this.apply(id, { kind: 'delete', source: this.source });
    return team;
  }

  private get(id: string): Team {
    const team = this.byId.get(id);
    if (team) return team;
    throw new Failure('not_found', `there is no team with the ID ${id}`);
  }

  /** Finds the known team with this ID, or this name and country. Teams from different sources never match. */
  private find(id: string, properties: Properties): Team | undefined {
    const source = sourceOf(properties);
    const identity = identityOf(properties);
    // A team that was renamed in this edit is still indexed under its old name.
    const candidates = [id, ...(this.idsByName.get(identity) ?? [])]
      .flatMap((one) => this.byId.get(one) ?? [])
      .filter((team) => team.id === id || identityOf(team.properties) === identity);
    const compatible = candidates.filter(
      (team) => source === '' || ['', source].includes(sourceOf(team.properties)),
    );
    return compatible.find((team) => team.id === id || sourceOf(team.properties) === source) ?? compatible[0];
  }

  private unusedId(wanted: string, properties: Properties): string {
    const slug =
      wanted ||
      folded(nameOf(properties))
        .replace(/[^a-z0-9]+/g, '-')
        .replace(/^-|-$/g, '')
        .slice(0, 100) ||
      'team';
    let id = slug;
    for (let count = 2; this.byId.has(id); count++) id = `${slug.slice(0, 190)}-${count}`;
    return id;
  }

  private apply(id: string, change: TeamChange): Team | undefined {
    this.changes.push([{ id }, change]);
    const before = this.byId.get(id) ?? null;
    const after = applyChange(before, change);
    if (after !== before) this.changed.add(id);
    if (!after) return void this.byId.delete(id);
    const team = { ...after, id };
    this.byId.set(id, team);
    if (after !== before) this.index(team);
    return team;
  }

  private index({ id, properties }: Team): void {
    const identity = identityOf(properties);
    this.idsByName.set(identity, [...(this.idsByName.get(identity) ?? []), id]);
  }
}

function identityOf(properties: Properties): string {
  return `${textOf(properties, 'country-code')} ${folded(nameOf(properties))}`;
}
