import { createReadStream } from 'node:fs';
import type { AddressBits, Family, Prefix, PrefixMatch } from '#net';
import { type RangeTable, RangeTableBuilder } from './range-table.js';

type Tables = Readonly<Record<Family, RangeTable>>;
type ValueOf = (fields: string) => number;

/** The AS and country ranges that ship as npm packages. They are merged ranges, not announcements. */
export class BundledData {
  private constructor(
    private readonly asRanges: Tables,
    private readonly names: ReadonlyMap<number, string>,
    private readonly countries: Tables,
  ) {}

  static async read(): Promise<BundledData> {
    const names = new Map<number, string>();
    const asRanges = await readPackage('asn', (fields) => {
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
    return new BundledData(asRanges, names, countries);
  }

  /** The prefix around an address, within the range of one AS. Its value is the AS number. */
  asBlockAround(address: AddressBits): PrefixMatch | undefined {
    return this.asRanges[address.family].blockAround(address);
  }

  countryBlockAround(address: AddressBits): Prefix | undefined {
    return this.countries[address.family].blockAround(address)?.prefix;
  }

  blocksOf(asn: number, family: Family): Prefix[] {
    return this.asRanges[family].blocksOf(asn);
  }

  /** The name of an AS. Empty when unknown. */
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

/** Reads lines of `first,last,fields`. Start-up waits for a million of them, so a general CSV parser is not used. */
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

/** Decodes a name as UTF-8. That also copies it; a slice would keep its whole chunk of the file in memory. */
function nameIn(field: string): string {
  const unquoted = field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field;
  return Buffer.from(unquoted, 'latin1').toString();
}
