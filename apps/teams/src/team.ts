import type { Team as WireTeam } from '#contracts/teams/v1/teams';
import { compareProperties, fromWire, parseProperty, type Properties, toWire, valuesOf } from '#global-irt';
import { invalidField, parseField } from '#runtime';

export interface Team {
  readonly id: string;
  readonly properties: Properties;
  /** The source of the import that last changed it. */
  readonly source: string;
}

/** A team as a request gives it. An undefined property is to be removed, and the ID may be empty. */
export interface TeamInput {
  readonly id: string;
  readonly properties: Readonly<Partial<Properties>>;
  readonly partial?: boolean | undefined;
}

export function parseTeam(team: WireTeam | undefined): TeamInput {
  const given = Object.entries(fromWire(team?.properties ?? []));
  const parsed = given.map(
    ([name, value]) => [name, parseField(fieldFor(name), () => parseProperty(name, value), name)] as const,
  );
  return {
    id: team?.id ? parseId(team.id) : '',
    properties: Object.fromEntries(parsed),
    partial: team?.partial,
  };
}

export function parseId(text: string): string {
  if (/^[\w.-]{1,200}$/.test(text)) return text;
  throw invalidField('id', 'must be 1 to 200 letters, digits, ".", "_" and "-"');
}

/** Drops undefined properties and sorts the rest, so that equal teams have equal JSON. A name is required. */
export function normalised(properties: TeamInput['properties']): Properties {
  const present = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, value] as const],
  );
  const result = Object.fromEntries(present.sort(([a], [b]) => compareProperties(a, b)));
  if (nameOf(result) === '') throw invalidField('short-team-name', 'is needed, or else official-team-name');
  return result;
}

export function toMessage({ id, properties }: Team): WireTeam {
  return { id, properties: toWire(properties) };
}

export function textOf(properties: Properties, name: string): string {
  return valuesOf(properties, name)[0] ?? '';
}

export function nameOf(properties: Properties): string {
  return textOf(properties, 'short-team-name') || textOf(properties, 'official-team-name');
}

export function countriesOf(properties: Properties): string[] {
  return [...valuesOf(properties, 'country-code'), ...valuesOf(properties, 'additional-country-code')];
}

/** The field to name in an error. It is sent in a gRPC trailer, which cannot hold arbitrary text. */
function fieldFor(name: string): string {
  return /^[\w.-]{1,100}$/.test(name) ? name : 'properties';
}
