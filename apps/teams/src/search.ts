import type { SearchRequest, SearchResponse, SortKey } from '#contracts/teams/v1/teams';
import { isProperty, parseCountryCode, valuesOf } from '#global-irt';
import { folded, Malformed } from '#net';
import { invalidField, parseEach, parseField } from '#runtime';
import { countriesIn } from './regions.js';
import { countriesOf, nameOf, type Team, toMessage } from './team.js';

const MAX_LIMIT = 1000;
const NAMES = ['short-team-name', 'official-team-name'];
const collator = new Intl.Collator('en', { sensitivity: 'base' });
/** A cache of the text that `q` searches in each team. */
const wholeTexts = new WeakMap<Team, string>();

type Predicate = (team: Team) => boolean;

/** Filters, sorts and pages the directory in memory. */
export function search(teams: readonly Team[], request: SearchRequest): Omit<SearchResponse, 'modifiedAt'> {
  const { offset, limit } = request;
  if (limit > MAX_LIMIT) throw invalidField('limit', `must be at most ${MAX_LIMIT}`);
  parseEach('sort', request.sort, ({ property }) => checkName(property));
  const predicates = predicatesOf(request);
  const found = teams
    .filter((team) => predicates.every((matches) => matches(team)))
    .sort(orderBy(request.sort));
  return { total: found.length, teams: found.slice(offset, offset + limit).map(toMessage) };
}

function predicatesOf({ filters, team: name, countries, region, q }: SearchRequest): Predicate[] {
  const predicates = parseEach('filters', filters, ({ name: property, values }) =>
    having(checkName(property), values),
  );
  if (countries.length > 0)
    predicates.push(servingAnyOf(new Set(parseEach('countries', countries, parseCountryCode))));
  if (region !== '') predicates.push(servingAnyOf(parseField('region', countriesIn, region)));
  if (name !== '') predicates.push(containing(name, (team) => textIn(team, NAMES)));
  if (q !== '') predicates.push(containing(q, wholeTextOf));
  return predicates;
}

function checkName(name: string): string {
  if (name === 'id' || isProperty(name)) return name;
  throw new Malformed(name, 'is not a property');
}

function fieldOf({ id, properties }: Team, name: string): readonly string[] {
  return name === 'id' ? [id] : valuesOf(properties, name);
}

function having(name: string, wanted: readonly string[]): Predicate {
  const caseless = (text: string): string => text.trim().normalize().toLowerCase();
  return (team) =>
    wanted.every((one) => fieldOf(team, name).some((value) => caseless(value) === caseless(one)));
}

function servingAnyOf(countries: ReadonlySet<string>): Predicate {
  return ({ properties }) => countriesOf(properties).some((country) => countries.has(country));
}

function containing(text: string, textOf: (team: Team) => string): Predicate {
  const words = folded(text).split(/\s+/);
  return (team) => {
    const searched = textOf(team);
    return words.every((word) => searched.includes(word));
  };
}

function textIn({ properties }: Team, names: readonly string[]): string {
  return folded(names.flatMap((name) => valuesOf(properties, name)).join('\n'));
}

function wholeTextOf(team: Team): string {
  let text = wholeTexts.get(team);
  if (text === undefined)
    wholeTexts.set(
      team,
      (text = textIn(
        team,
        Object.keys(team.properties).filter((name) => name !== 'last-modified'),
      )),
    );
  return text;
}

function orderBy(keys: readonly SortKey[]): (a: Team, b: Team) => number {
  return (a, b) => {
    for (const { property, descending } of keys) {
      const [left = '', right = ''] = [a, b].map((team) => fieldOf(team, property).join('\n'));
      const order =
        left && right
          ? collator.compare(left, right) * (descending ? -1 : 1)
          : Number(!left) - Number(!right);
      if (order !== 0) return order;
    }
    return collator.compare(nameOf(a.properties), nameOf(b.properties)) || (a.id < b.id ? -1 : 1);
  };
}
