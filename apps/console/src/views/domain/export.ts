import { toCsv } from '#api/csv';
import { saveFile } from '../../download.js';
import type { Name } from './names.js';

const iso = (seconds: number): string => new Date(seconds * 1000).toISOString().replace('.000', '');
const distinct = (values: string[]): string[] => [...new Set(values)].filter(Boolean);

const FIELDS: Record<string, (name: Name) => string | string[]> = {
  name: ({ name }) => name,
  addresses: ({ latest }) => latest.map(({ address }) => address),
  cname: ({ cname = [] }) => cname,
  providers: ({ latest }) => distinct(latest.map(({ provider }) => provider)),
  listed_by: ({ latest }) => distinct(latest.flatMap(({ feeds }) => feeds)),
  bogon_in: ({ latest }) => distinct(latest.flatMap(({ bogon }) => bogon?.feeds ?? [])),
  first_seen: (name) => iso(name.first_seen),
  last_seen: (name) => iso(name.last_seen),
  sources: ({ sources }) => sources,
  seen_by: ({ seen_by }) => seen_by,
};

const WRITERS = {
  csv: (names: readonly Name[]) =>
    toCsv(
      Object.keys(FIELDS),
      // Every cell is given as a list, so that a semicolon in any of them is protected too.
      names.map((name) => Object.values(FIELDS).map((field) => [field(name)].flat())),
    ),
  json: (names: readonly Name[]) =>
    JSON.stringify(
      names.map((name) =>
        Object.fromEntries(Object.entries(FIELDS).map(([key, field]) => [key, field(name)])),
      ),
    ),
};

export function download(domain: string, names: readonly Name[], format: keyof typeof WRITERS): void {
  saveFile(`${domain}.${format}`, new Blob([WRITERS[format](names)]));
}
