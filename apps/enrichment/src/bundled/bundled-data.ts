import { createReadStream } from 'node:fs';
import type { AddressBits, Family, Prefix, PrefixMatch } from '#net';
import { RangeTableBuilder } from './range-table-builder.js';
import type { RangeTable } from './range-table.js';

type Tables = Readonly<Record<Family, RangeTable>>;
type ValueOf = (fields: string) => number;

/** The AS and country ranges that ship as npm packages. They are merged ranges, not announcements. */
export class BundledData {
  private constructor(
    private readonly systems: Tables,
    private readonly names: ReadonlyMap<number, string>,
    private readonly countries: Tables,
  ) {}

  static async read(): Promise<BundledData> {
    const names = new Map<number, string>();
    const systems = await readPackage('asn', (fields) => {
      const asn = Number.parseInt(fields, 10);
      if (names.has(asn)) return asn;
      const name = nameIn(fields.slice(fields.indexOf(',') + 1));
      // The package fills a missing name with the number.
      names.set(asn, name === `AS${asn}` ? '' : name);
      return asn;
    });
    const countries = await readPackage(
      'geo-whois-asn-country',
      (code) => (code.charCodeAt(0) << 8) | code.charCodeAt(1),
    );
    return new BundledData(systems, names, countries);
  }

  /** The block of an AS's range that holds the address. Its value is the AS number. */
  systemBlockAround(address: AddressBits): PrefixMatch | undefined {
    return this.systems[address.family].blockAround(address);
  }

  countryBlockAround(address: AddressBits): Prefix | undefined {
    return this.countries[address.family].blockAround(address)?.prefix;
  }

  blocksOf(asn: number, family: Family): Prefix[] {
    return this.systems[family].blocksOf(asn);
  }

  /** Empty when unknown. */
  nameOf(asn: number): string {
    return this.names.get(asn) ?? '';
  }

  /** The country that covers most of a prefix. Empty when unknown. */
  countryOf(prefix: Prefix): string {
    const letters = this.countries[prefix.family].commonestIn(prefix);
    return letters === undefined ? '' : String.fromCharCode(letters >> 8, letters & 255);
  }
}

async function readPackage(name: string, valueOf: ValueOf): Promise<Tables> {
  return { 4: await readRanges(name, 4, valueOf), 6: await readRanges(name, 6, valueOf) };
}

/** Reads lines of `first,last,fields`. Every start waits for a million of them, so they skip the CSV parser. */
async function readRanges(name: string, family: Family, valueOf: ValueOf): Promise<RangeTable> {
  const file = new URL(import.meta.resolve(`@ip-location-db/${name}/${name}-ipv${family}-num.csv`));
  const builder = new RangeTableBuilder(family);
  const add = (line: string): void => {
    const second = line.indexOf(',') + 1;
    const third = line.indexOf(',', second) + 1;
    builder.add(
      BigInt(line.slice(0, second - 1)),
      BigInt(line.slice(second, third - 1)),
      valueOf(line.slice(third)),
    );
  };
  let unfinished = '';
  for await (const chunk of createReadStream(file, 'latin1') as AsyncIterable<string>) {
    const lines = (unfinished + chunk).split('\n');
    unfinished = lines.pop()!;
    lines.forEach(add);
  }
  if (unfinished !== '') add(unfinished);
  return builder.build();
}

/** Decoding also makes a copy, without which each name would keep its part of the file in memory. */
function nameIn(field: string): string {
  const unquoted = field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field;
  return Buffer.from(unquoted, 'latin1').toString();
}
