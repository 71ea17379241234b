import { directoryQuery, type RawParameters } from '#api';
import type { SearchRequest, SortKey } from '#contracts/teams/v1/teams';
import { quote } from '#net';
import { BadValue, parseParameters } from '../http/parameters.js';
import type { Vocabulary } from './vocabulary.js';

export interface DirectorySearch {
  readonly vocabulary: Vocabulary;
  readonly request: SearchRequest;
  /** Empty for every field. */
  readonly fields: readonly string[];
  readonly envelope: boolean;
  readonly pretty: boolean;
  readonly callback: string | undefined;
}

/** Reads a query string. Blank parameters are ignored, and any that the schema does not name filters on a property. */
export function readSearch(query: RawParameters['query'], vocabulary: Vocabulary): DirectorySearch {
  const given = Object.entries(query).filter(([, value]) => [value].flat().join('').trim() !== '');
  const { fields, sort, country, envelope, pretty, callback, team, region, q, limit, offset } =
    parseParameters(directoryQuery, Object.fromEntries(given));
  const propertyIn = (parameter: string, key: string): string => {
    const property = vocabulary.propertyOf(key);
    if (property === undefined)
      throw new BadValue(parameter, key, `${quote(key)} is not a property of a team`);
    return property;
  };
  // A repository's own property starts with a minus sign too, and is sorted downwards by a second one.
  const sortKey = (key: string): SortKey => {
    const descending =
      key.startsWith('-') &&
      (vocabulary.propertyOf(key.slice(1)) !== undefined || vocabulary.propertyOf(key) === undefined);
    return { property: propertyIn('sort', descending ? key.slice(1) : key), descending };
  };
  for (const field of fields) propertyIn('fields', field);
  const filters = given
    .filter(([name]) => !Object.hasOwn(directoryQuery.shape, name))
    .map(([name, value]) => ({
      name: propertyIn(name, name),
      values: [value].flat().filter(Boolean),
      isList: false,
    }));
  return {
    vocabulary,
    request: { team, region, q, limit, offset, filters, countries: country, sort: sort.map(sortKey) },
    fields,
    envelope: envelope ?? vocabulary.envelopedByDefault,
    pretty,
    callback,
  };
}
