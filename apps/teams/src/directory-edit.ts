import type { MergeResponse } from '#contracts/teams/v1/teams';
import { type Properties, valuesOf } from '#global-irt';
import { folded } from '#net';
import { Failure, parseEach } from '#runtime';
import { nameOf, normalised, type Team, type TeamInput, textOf } from './team.js';

/** Collects changes to a copy of the directory, and decides when a given team is one that is already known. */
export class DirectoryEdit {
  /** The new state of each changed team, by ID. Undefined means that it was deleted. */
  readonly changes = new Map<string, Team | undefined>();
  private readonly byId: Map<string, Team>;
  private readonly idsByName = new Map<string, string[]>();

  constructor(teams: readonly Team[]) {
    this.byId = new Map(teams.map((team) => [team.id, team]));
    for (const team of teams) this.index(team);
  }

  merge(inputs: readonly TeamInput[]): MergeResponse {
    const before = this.byId.size;
    parseEach('teams', inputs, ({ id, properties: given }) => {
      const properties = normalised(given);
      const known = this.find(id, properties);
      if (!known) return this.add(id, properties);
      const updated = withStoredTypes(properties, known.properties);
      const isOwnSource = sourceOf(properties) !== '' && sourceOf(properties) === sourceOf(known.properties);
      return this.put({
        id: known.id,
        properties: isOwnSource ? updated : normalised({ ...known.properties, ...updated }),
      });
    });
    const added = this.byId.size - before;
    return { added, changed: this.changes.size - added };
  }

  create({ id, properties: given }: TeamInput): Team {
    const properties = normalised(given);
    const known = this.byId.get(id) ?? this.find(id, properties);
    if (known) throw new Failure('conflict', `the directory already has this team, as ${known.id}`);
    return this.add(id, properties);
  }

  update({ id, properties }: TeamInput, replace: boolean): Team {
    const known = this.get(id);
    return this.put({
      id,
      properties: normalised(replace ? properties : { ...known.properties, ...properties }),
    });
  }

  delete(id: string): Team {
    const team = this.get(id);
    this.changes.set(id, undefined);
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

  private add(wanted: string, properties: Properties): Team {
    const slug =
      wanted ||
      folded(nameOf(properties))
        .replace(/[^a-z0-9]+/g, '-')
        .replace(/^-|-$/g, '')
        .slice(0, 100) ||
      'team';
    let id = slug;
    for (let count = 2; this.byId.has(id); count++) id = `${slug.slice(0, 190)}-${count}`;
    return this.put({ id, properties });
  }

  private put(team: Team): Team {
    if (JSON.stringify(team.properties) === JSON.stringify(this.byId.get(team.id)?.properties)) return team;
    this.byId.set(team.id, team);
    this.changes.set(team.id, team);
    this.index(team);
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

function sourceOf(properties: Properties): string {
  return textOf(properties, 'source-name').toLowerCase();
}

/** CSV cannot tell a list from lines of text, so a value whose text is unchanged keeps its stored type. */
function withStoredTypes(properties: Properties, known: Properties): Properties {
  const isSame = (name: string): boolean =>
    valuesOf(properties, name).join('\n') === valuesOf(known, name).join('\n');
  return Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [name, isSame(name) ? known[name]! : value]),
  );
}
