import { ASNS, DOMAINS, NATIONAL, NETWORKS } from '#global-irt';
import { isObject, type JsonObject } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Format } from '../format.js';

/** The teams.json of TF-CSIRT's Trusted Introducer. */
export const trustedIntroducer: Format<'teams'> = {
  name: 'trusted-introducer',
  kinds: ['teams'],
  recognises: (sample) =>
    jsonMatches(
      sample,
      (team) =>
        ('short_name' in team || 'official_name' in team) &&
        ['constituency', 'classification', 'emails', 'host_organisation'].some((key) => key in team),
    ),
  read: (input, sink) =>
    readJson(input, (team) => {
      const { constituency } = team;
      if (constituency && !isObject(constituency)) input.skip('"constituency" is not an object');
      sink.teams.team({
        properties: {
          ...contactOf(team),
          ...constituencyOf(isObject(constituency) ? constituency : {}, team),
        },
      });
    }),
};

function contactOf(team: JsonObject): JsonObject {
  const emails = listOf(team.emails);
  const email = emails.find((one) => usagesOf(one).includes('contact')) ?? emails[0];
  const phones = listOf(team.phones);
  const isFax = (phone: unknown): boolean => usagesOf(phone).join() === 'fax';
  return {
    'short-team-name': team.short_name,
    'official-team-name': team.official_name,
    'postal-address': team.postal_address,
    'country-code': inside(team.country, 'code'),
    email: inside(email, 'address'),
    host: team.host_organisation,
    establishment: team.established,
    'phone-numbers': phones.toSorted((a, b) => +isFax(a) - +isFax(b)).map((one) => inside(one, 'number')),
    enckeys: listOf(team.pgp_keys).map((key) => inside(key, 'fingerprint')),
    'operating-hours': team.business_hours,
    'source-name': 'Trusted Introducer',
    '-ti-classification': inside(team.classification, 'name'),
    '-ti-other-emails': emails.filter((one) => one !== email).map((one) => inside(one, 'address')),
    '-ti-timezone': team.business_hours_timezone,
  };
}

function constituencyOf(constituency: JsonObject, team: JsonObject): JsonObject {
  const types = listOf(constituency.types);
  const names = types.filter((type) => typeof type === 'string');
  return {
    'additional-country-code': listOf(constituency.countries)
      .map((country) => inside(country, 'code'))
      .filter((code) => code !== inside(team.country, 'code')),
    constituency: [names.join(', '), ...types.filter((type) => typeof type !== 'string')],
    [NETWORKS]: constituency.ipranges,
    [ASNS]: constituency.asns,
    [DOMAINS]: constituency.domains,
    [NATIONAL]: names.some((type) => /^\s*national\s*$/i.test(type)) || undefined,
  };
}

/** The value at a key of an object. Anything else is returned whole, for the sink to accept or report. */
function inside(value: unknown, key: string): unknown {
  return isObject(value) && key in value ? value[key] : value;
}

function listOf(value: unknown): unknown[] {
  return [value ?? []].flat();
}

function usagesOf(value: unknown): unknown[] {
  return listOf(inside(value, 'usage'));
}
