import {
  type Contact,
  type FindContactsRequest,
  Ground,
  type RankContactsRequest,
  type RankedContact,
} from '#contracts/teams/v1/teams';
import {
  abuseMailboxesOf,
  ASNS,
  DOMAINS,
  NATIONAL,
  NETWORKS,
  parseCountryCode,
  type Properties,
  valuesOf,
} from '#global-irt';
import { contains, parseAddress, parseDomain, parseName, parsePrefix, type Prefix, unmapped } from '#net';
import { parseEach, parseField } from '#runtime';
import { type Team, textOf, toMessage } from './team.js';

// "National research and education network" and "international" describe other kinds of team.
const NATIONAL_CONSTITUENCY = /\bnational\b(?! (?:research|education|academic|bank))/i;
const NATIONAL_TEAM =
  /\bnational (?:(?:cyber ?security|computer|information security)[a-z ]* (?:team|cent(?:re|er))|C(?:ERT|S?IRT))\b/i;

/** A cache of each team's parsed networks. */
const prefixes = new WeakMap<Team, Prefix[]>();

/** A reason why a team is responsible for something. */
interface Reason {
  readonly ground: Ground;
  readonly match: string;
  /** Among reasons of one ground, a larger weight means a more specific match. */
  readonly weight: number;
}

/** Ranks whom to notify: teams whose constituency covers the subject, then abuse mailboxes, then national teams. */
export function rankContacts(teams: readonly Team[], request: RankContactsRequest): RankedContact[] {
  const { addresses, names } = request;
  const domain = request.domain && parseField('domain', parseDomain, request.domain);
  const countries = [countryOfTld(domain), ...addresses.map(({ facts }) => facts?.country ?? '')];
  const contacts = findContacts(teams, {
    addresses: addresses.map(({ address }) => address),
    asns: addresses.flatMap(({ network }) => network?.asns.map(({ asn }) => asn) ?? []),
    names: domain === '' ? names : [...names, domain],
    namesFirst: domain !== '',
    countries: countries.filter((code) => /^[A-Z]{2}$/.test(code)),
  });
  return [
    ...contacts.filter(({ ground }) => ground !== Ground.NATIONAL).map((team) => ({ team })),
    ...abuseMailboxesOf(request),
    ...contacts.filter(({ ground }) => ground === Ground.NATIONAL).map((team) => ({ team })),
  ];
}

/** Finds the teams that are responsible for any of the given things. Each appears once, the best match first. */
export function findContacts(teams: readonly Team[], request: FindContactsRequest): Contact[] {
  const addresses = parseEach('addresses', request.addresses, (text) => unmapped(parseAddress(text)));
  const names = parseEach('names', request.names, parseName);
  const countries = parseEach('countries', request.countries, parseCountryCode);
  const asns = request.asns.map(String);
  const rankOf = ({ ground }: Reason): number =>
    request.namesFirst && ground === Ground.DOMAIN ? 0 : ground;
  const byStrength = (a: Reason, b: Reason): number => rankOf(a) - rankOf(b) || b.weight - a.weight;

  const reasonsOf = (team: Team): Reason[] => {
    const { properties } = team;
    const country = textOf(properties, 'country-code');
    return [
      ...prefixesOf(team)
        .filter((prefix) => addresses.some((address) => contains(prefix, address)))
        .map(({ text, length }) => ({ ground: Ground.NETWORK, match: text, weight: length })),
      // A team with few AS numbers is a more specific match than one that lists a whole country's.
      ...valuesOf(properties, ASNS)
        .filter((asn) => asns.includes(asn))
        .map((asn) => ({
          ground: Ground.ASN,
          match: `AS${asn}`,
          weight: -valuesOf(properties, ASNS).length,
        })),
      ...valuesOf(properties, DOMAINS)
        .filter((domain) => names.some((name) => name === domain || name.endsWith(`.${domain}`)))
        .map((domain) => ({ ground: Ground.DOMAIN, match: domain, weight: domain.length })),
      ...(countries.includes(country) && isNational(properties)
        ? [{ ground: Ground.NATIONAL, match: country, weight: -countries.indexOf(country) }]
        : []),
    ];
  };

  return teams
    .flatMap((team) =>
      reasonsOf(team)
        .sort(byStrength)
        .slice(0, 1)
        .map((reason) => ({ ...reason, team })),
    )
    .sort(byStrength)
    .map(({ team, ground, match }) => ({ team: toMessage(team), ground, match }));
}

/** The country of a name's top-level domain. Empty when that is not a country code. */
function countryOfTld(name: string): string {
  const code = /(?:^|\.)([a-z]{2})$/.exec(name)?.[1]?.toUpperCase() ?? '';
  return code === 'UK' ? 'GB' : code;
}

function prefixesOf(team: Team): Prefix[] {
  let parsed = prefixes.get(team);
  if (!parsed) prefixes.set(team, (parsed = valuesOf(team.properties, NETWORKS).map(parsePrefix)));
  return parsed;
}

/**
 * Whether a team is a national one. Directories have no such field, so unless `-recon-national` is set, this is
 * read from the team's name and constituency.
 */
function isNational(properties: Properties): boolean {
  const stated = textOf(properties, NATIONAL);
  if (stated !== '') return stated === 'true';
  const words = ['official-team-name', 'constituency-description'].map((name) => textOf(properties, name));
  return (
    NATIONAL_CONSTITUENCY.test(textOf(properties, 'constituency')) ||
    words.some((text) => NATIONAL_TEAM.test(text))
  );
}
