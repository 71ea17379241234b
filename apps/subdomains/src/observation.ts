import type { CertificateName, SourceKind } from '#contracts/subdomains/v1/subdomains';
import type { Answer, NameKey } from '#net';

/** When something was seen, in Unix seconds. */
export interface Span {
  readonly firstSeen: number;
  readonly lastSeen: number;
}

/** A set of `SourceKind`s, a bit for each. */
export type Sources = number;

export interface Sighting extends Span {
  readonly sources: Sources;
}

/** The sorted names of the sources that saw something. */
export type SeenBy = readonly string[];

/** What a file itself says of who saw something: sorted names with a line break between them. Empty for none. */
export type ToolNames = string;

export interface Tally extends Sighting {
  readonly count: number;
  /** The count is a running total of the source, rather than a number of new sightings. */
  readonly isTotal: boolean;
  readonly minTtl: number | undefined;
  readonly maxTtl: number | undefined;
}

export interface Observation {
  readonly key: NameKey;
  readonly rrclass: number;
  readonly rrtype: number;
  readonly answer: Answer;
  readonly tally: Tally;
  readonly toolNames: ToolNames;
}

/** What is known of a name apart from its records. */
export interface NameFacts {
  readonly key: NameKey;
  readonly toolNames: ToolNames;
  /** Undefined for a name that has only been found not to exist. */
  readonly sighting: Sighting | undefined;
  readonly nxdomainAt: number | undefined;
}

export interface CertifiedName extends Readonly<Omit<CertificateName, 'name'>> {
  readonly key: NameKey;
}

export function widen(a: Span, b: Span): Span {
  return { firstSeen: Math.min(a.firstSeen, b.firstSeen), lastSeen: Math.max(a.lastSeen, b.lastSeen) };
}

export function mergeSightings(a: Sighting, b: Sighting): Sighting {
  const { firstSeen, lastSeen } = widen(a, b);
  return { firstSeen, lastSeen, sources: a.sources | b.sources };
}

export function seenByBoth(a: SeenBy, b: SeenBy): SeenBy {
  return a === b || b.length === 0 ? a : [...new Set([...a, ...b])].sort();
}

/** Merges two values, either of which may be unknown. */
export function combine<T>(a: T | undefined, b: T | undefined, merge: (a: T, b: T) => T): T | undefined {
  return a === undefined || b === undefined ? (a ?? b) : merge(a, b);
}

export function sourcesOf(kinds: readonly SourceKind[]): Sources {
  return kinds.reduce((sources, kind) => sources | (1 << (kind - 1)), 0);
}

export function kindsIn(sources: Sources): SourceKind[] {
  const kinds: SourceKind[] = [];
  for (let bit = 0; sources >> bit !== 0; bit++) if ((sources >> bit) & 1) kinds.push(bit + 1);
  return kinds;
}

/** In front of tool names, it says that they are the whole of `seen_by`. No name is empty, so none begins with it. */
export const COMPLETE = '\n';

export function splitToolNames(names: ToolNames): string[] {
  return names.split('\n').filter(Boolean);
}
