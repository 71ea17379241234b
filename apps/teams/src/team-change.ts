import { ASNS, NETWORKS, type Properties, valuesOf } from '#global-irt';
import { nameOf, normalised, type Team, textOf } from './team.js';

export type StoredTeam = Omit<Team, 'id'>;

/** One write to a team. The undo log stores it, so its shape may only grow. */
export type TeamChange = { readonly source: string } & (
  | { readonly kind: 'merge'; readonly properties: Properties; readonly partial: boolean }
  | { readonly kind: 'replace'; readonly properties: Properties }
  | { readonly kind: 'update'; readonly properties: Properties; readonly removed: readonly string[] }
  | { readonly kind: 'delete' }
);

/** A team after a change. An edit by hand keeps the team's source, and does nothing where there is no such team. */
export function applyChange(stored: StoredTeam | null, change: TeamChange): StoredTeam | null {
  if (change.kind === 'merge') {
    const properties = stored
      ? merged(stored.properties, change.properties, change.partial)
      : change.properties;
    const isSame = JSON.stringify(properties) === JSON.stringify(stored?.properties);
    return isSame ? stored : { properties, source: change.source };
  }
  if (!stored || change.kind === 'delete') return null;
  if (change.kind === 'replace') return { ...stored, properties: change.properties };
  const kept = Object.entries(stored.properties).filter(([name]) => !change.removed.includes(name));
  const properties = { ...Object.fromEntries(kept), ...change.properties };
  // A replayed edit may remove a name whose replacement came from the import that is being undone.
  return nameOf(properties) === '' ? stored : { ...stored, properties: normalised(properties) };
}

/** A directory's own record of a team replaces the stored one. Anything else adds to it. */
function merged(stored: Properties, given: Properties, partial: boolean): Properties {
  const isOwnSource = sourceOf(given) !== '' && sourceOf(given) === sourceOf(stored);
  const updated = withStoredTypes(partial && isOwnSource ? withStoredNetworks(given, stored) : given, stored);
  return normalised(isOwnSource ? updated : { ...stored, ...updated });
}

function withStoredNetworks(properties: Properties, stored: Properties): Properties {
  const whole = { ...properties };
  for (const name of [NETWORKS, ASNS]) {
    const values = new Set([...valuesOf(stored, name), ...valuesOf(properties, name)]);
    if (values.size > 0) whole[name] = [...values];
  }
  return whole;
}

/** The directory that a team's record comes from. */
export function sourceOf(properties: Properties): string {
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
