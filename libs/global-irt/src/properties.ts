import { Malformed, parseAddress, parseAsNumber, parseDomain, parsePrefix, splitRange } from '#net';

/** A team's description, by Global IRT property. */
export type Properties = Readonly<Record<string, string | readonly string[]>>;

export const STANDARD_PROPERTIES = [
  'short-team-name',
  'official-team-name',
  'postal-address',
  'country-code',
  'additional-country-code',
  'website',
  'email',
  'host',
  'establishment',
  'phone-numbers',
  'enckeys',
  'operating-hours',
  'constituency',
  'constituency-code',
  'constituency-description',
  'source-name',
  'last-modified',
] as const;

/** Recon's own properties. The constituency is kept in these, so that it survives export and import in any format. */
export const NETWORKS = '-recon-networks';
export const ASNS = '-recon-asns';
export const DOMAINS = '-recon-domains';
export const NATIONAL = '-recon-national';

const STANDARD = new Set<string>(STANDARD_PROPERTIES);
const LISTS = new Set([
  'additional-country-code',
  'website',
  'phone-numbers',
  'enckeys',
  NETWORKS,
  ASNS,
  DOMAINS,
]);
const REPOSITORY_SPECIFIC = /^-[a-z0-9][\w.-]{0,99}$/i;
const MAX_VALUE_LENGTH = 65_535;

const CANONICAL = new Map<string, (text: string) => string | string[]>([
  ['country-code', parseCountryCode],
  ['additional-country-code', parseCountryCode],
  [NETWORKS, parseNetwork],
  [ASNS, (text) => String(parseAsNumber(text))],
  [DOMAINS, (text) => parseDomain(text.replace(/^\*?\./, ''))],
  [NATIONAL, parseYesOrNo],
]);

export function isProperty(name: string): boolean {
  return STANDARD.has(name) || REPOSITORY_SPECIFIC.test(name);
}

export function isListProperty(name: string): boolean {
  return LISTS.has(name);
}

export function valuesOf(properties: Properties, name: string): readonly string[] {
  const value = Object.hasOwn(properties, name) ? properties[name] : undefined;
  return typeof value === 'string' ? [value] : (value ?? []);
}

/** Checks one property and puts it in canonical form. Returns undefined if it is empty. */
export function parseProperty(
  name: string,
  given: string | readonly string[],
): string | string[] | undefined {
  if (!isProperty(name))
    throw new Malformed(name, 'is not a Global IRT property, nor one of a repository, which starts with "-"');
  const texts = [given]
    .flat()
    .map((text) => text.trim().toWellFormed())
    .filter((text) => text !== '');
  const long = texts.find((text) => text.length > MAX_VALUE_LENGTH);
  if (long)
    throw new Malformed(long, `is longer than the ${MAX_VALUE_LENGTH} characters that ${name} may have`);
  const values = [...new Set(texts.flatMap(CANONICAL.get(name) ?? ((text) => text)))];
  if (values.length === 0) return undefined;
  const hasKnownType = STANDARD.has(name) || CANONICAL.has(name);
  if (hasKnownType ? LISTS.has(name) : typeof given !== 'string') return values;
  if (values.length > 1) throw new Malformed(values.join(', '), `is a list, and ${name} takes one value`);
  return values[0];
}

/** Sorts standard properties in their published order, with a repository's own just before `last-modified`. */
export function compareProperties(a: string, b: string): number {
  const rank = (name: string): number =>
    STANDARD.has(name)
      ? (STANDARD_PROPERTIES as readonly string[]).indexOf(name)
      : STANDARD_PROPERTIES.length - 1.5;
  return rank(a) - rank(b) || Number(a > b) - Number(a < b);
}

/** Converts properties to the `Property` messages of the teams service. */
export function toWire(properties: Properties): { name: string; values: string[]; isList: boolean }[] {
  return Object.entries(properties).map(([name, value]) => ({
    name,
    values: [value].flat(),
    isList: typeof value !== 'string',
  }));
}

export function fromWire(properties: ReturnType<typeof toWire>): Properties {
  return Object.fromEntries(
    properties.map(({ name, values, isList }) => [name, isList || values.length !== 1 ? values : values[0]!]),
  );
}

export function parseCountryCode(text: string): string {
  if (/^[a-z]{2}$/i.test(text)) return text.toUpperCase();
  throw new Malformed(text, 'is not a two-letter country code');
}

/** Reads a prefix, an address, or `first - last`, and returns the prefixes that cover it. */
function parseNetwork(text: string): string[] {
  const ends = text.split(/\s*-\s*/);
  if (ends.length !== 2) return [parsePrefix(text).text];
  const [first, last] = ends.map(parseAddress);
  if (first!.family !== last!.family || first!.bits > last!.bits)
    throw new Malformed(text, 'is not a range of addresses');
  return splitRange(first!.family, first!.bits, last!.bits).map((prefix) => prefix.text);
}

function parseYesOrNo(text: string): string {
  if (/^(?:true|false)$/i.test(text)) return text.toLowerCase();
  throw new Malformed(text, 'is neither true nor false');
}
