import { LRUCache } from 'lru-cache';
import { Reader, type Response } from 'mmdb-lib';
import type { Location } from '#contracts/enrichment/v1/enrichment';
import { addressOf, type Family, hostMask } from '#net';
import { invalidField, messageOf } from '#runtime';
import type { LookupSubject } from '../subject.js';

const CACHED_VALUES = 5000;
const SAMPLED_NETWORKS = 5000;
const SEPARATOR = Buffer.alloc(16);

/** A MaxMind DB file of locations, which is searched in its own format. */
export class LocationFile {
  private readonly reader: Reader<Response>;

  constructor(content: Buffer) {
    this.reader = new Reader(content, {
      cache: new LRUCache<string | number, object>({ max: CACHED_VALUES }),
    });
  }

  /** Refuses a file that is damaged, or that is about something else, such as AS numbers. */
  static checked(content: Buffer): LocationFile {
    let file: LocationFile;
    let hasLocations: boolean;
    try {
      file = new LocationFile(content);
      const { searchTreeSize } = file.reader.metadata;
      if (!content.subarray(searchTreeSize, searchTreeSize + SEPARATOR.length).equals(SEPARATOR))
        throw new Error('its search tree does not end where it should');
      hasLocations = file.sampleLocations(4) + file.sampleLocations(6) > 0;
    } catch (error) {
      throw invalidField(
        'content',
        `is not a MaxMind DB file, or is truncated or damaged: ${messageOf(error)}`,
      );
    }
    if (!hasLocations)
      throw invalidField('content', 'is a MaxMind DB file with no countries, cities or coordinates');
    return file;
  }

  /** Returns undefined unless a single record covers the whole subject. */
  locate({ first, prefix }: LookupSubject): Location | undefined {
    if (first.family > this.reader.metadata.ipVersion) return undefined;
    const [record, length] = this.reader.getWithPrefixLength(
      first.text ?? addressOf(first.family, first.bits).text,
    );
    return length <= prefix.length ? locationIn(record) : undefined;
  }

  /** Counts the records that have a location among the first networks of a family. */
  private sampleLocations(family: Family): number {
    if (family > this.reader.metadata.ipVersion) return 0;
    let located = 0;
    for (let bits = 0n, seen = 0; seen < SAMPLED_NETWORKS && bits <= hostMask(family, 0); seen++) {
      const [record, length] = this.reader.getWithPrefixLength(addressOf(family, bits).text);
      if (locationIn(record)) located++;
      bits = (bits | hostMask(family, length)) + 1n;
    }
    return located;
  }
}

/** Reads the nested layout of GeoLite2 and DB-IP, and the flat one in which they are also republished. */
function locationIn(record: unknown): Location | undefined {
  if (record === null) return undefined;
  const text = (...paths: string[][]): string =>
    valuesAt(record, paths).find((value) => typeof value === 'string') ?? '';
  const degrees = (axis: string): number | undefined =>
    valuesAt(record, [['location', axis], [axis]]).find((value) => typeof value === 'number');
  const location = {
    country: text(['country', 'iso_code'], ['country_code']),
    region: text(['subdivisions', '0', 'names', 'en'], ['state1']),
    city: text(['city', 'names', 'en'], ['city']),
    latitude: degrees('latitude'),
    longitude: degrees('longitude'),
  };
  return location.country || location.city || location.latitude !== undefined ? location : undefined;
}

function valuesAt(record: unknown, paths: string[][]): unknown[] {
  return paths.map((path) =>
    path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], record),
  );
}
