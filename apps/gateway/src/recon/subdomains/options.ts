import { z } from 'zod';
import { parseParameters, UnknownParameter } from '../../http/parameters.js';

const VERSIONS = ['ipv4', 'ipv6'] as const;
const DEFAULTS = { history: false, latest: true, live: false, meta: true, oldest: false };
const OPTIONS = Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[];

type Version = (typeof VERSIONS)[number];
type VersionOptions = Readonly<typeof DEFAULTS>;
export type Options = Readonly<Record<Version, VersionOptions>>;

const namesFor = (prefix: string): string[] => OPTIONS.map((option) => `${prefix}.${option}`);
const DOCUMENTED_NAMES = VERSIONS.flatMap(namesFor);

const MEANINGS: Record<string, string> = {
  history: 'Lists every address.',
  latest: 'Lists the addresses seen last. On by default.',
  live: 'Lists the addresses that a DNS lookup returns now.',
  meta: 'Adds prefixes and reputation. On by default.',
  oldest: 'Lists the addresses seen first.',
};

const option = z.boolean({ error: 'must be true or false' }).optional();
export const searchBody = z
  .strictObject(
    Object.fromEntries(
      [...DOCUMENTED_NAMES, ...namesFor('ip')].map((name) => [
        name,
        option.describe(MEANINGS[name.split('.')[1]!]!),
      ]),
    ),
  )
  .meta({ examples: [{ 'ip.history': true }] });

const USUAL: Options = { ipv4: DEFAULTS, ipv6: DEFAULTS };
const USUAL_ECHO = echoOfAny(USUAL);

/** Resolves a body's options: `ipv4.*` and `ipv6.*` win over `ip.*`, which wins over the defaults. */
export function optionsFrom(body: Record<string, unknown>): Options {
  const names = Object.keys(body);
  if (names.length === 0) return USUAL;
  const unknown = names.find((name) => !Object.hasOwn(searchBody.shape, name));
  // The published error lists these ten alone, though `ip.*` is valid too.
  if (unknown !== undefined) throw new UnknownParameter(unknown, DOCUMENTED_NAMES);
  const given = parseParameters(searchBody, body);
  const resolve = (version: Version): VersionOptions => {
    const resolved = { ...DEFAULTS };
    for (const name of OPTIONS)
      resolved[name] = given[`${version}.${name}`] ?? given[`ip.${name}`] ?? DEFAULTS[name];
    return resolved;
  };
  return { ipv4: resolve('ipv4'), ipv6: resolve('ipv6') };
}

/** The options under their ten documented names. */
export function echoOf(options: Options): Readonly<Record<string, boolean>> {
  return options === USUAL ? USUAL_ECHO : echoOfAny(options);
}

function echoOfAny(options: Options): Record<string, boolean> {
  return Object.fromEntries(
    VERSIONS.flatMap((version) => OPTIONS.map((name) => [`${version}.${name}`, options[version][name]])),
  );
}
