import { readdirSync, readFileSync } from 'node:fs';
import { ImportOptions } from '#contracts/collector/v1/collector';
import { type Batches, checkOptions, ImportFile, type Kind } from '#formats';
import { fromWire, toWire } from '#global-irt';
import { Clock } from '#runtime';
import { ROOT } from './environment.js';

export const MODIFIED_AT = 1_650_000_000;

/** The files under test/fixtures/formats that show a format. */
export function samplesOf(format: string) {
  const folder = `${ROOT}test/fixtures/formats/${format}`;
  return readdirSync(folder).map((file) => readFileSync(`${folder}/${file}`));
}

export async function* inChunks(content: string | Buffer, size = 50_000) {
  const bytes = Buffer.from(content);
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

/** Reads a file with the formats library, and returns its report with every batch that it would give the stores. */
export async function readFile(
  content: string | Buffer,
  options: Partial<ImportOptions> = {},
  chunkSize?: number,
) {
  const checked = checkOptions(ImportOptions.create({ modifiedAt: MODIFIED_AT, ...options }), new Clock());
  await using file = await ImportFile.open(inChunks(content, chunkSize), checked);
  const written: { kind: Kind; batch: any }[] = [];
  const report = await file.read({
    write: async (kind, batches) => void written.push(...batches.map((batch) => ({ kind, batch }))),
    finish: async () => {},
  });
  const batchesOf = <K extends Kind>(...kinds: K[]): Batches[K][] =>
    written.flatMap(({ kind, batch }) => (kinds.includes(kind as K) ? [batch] : []));

  const batches = batchesOf('dns');
  const scans = batchesOf('scans', 'cycles');
  const registry = batchesOf('registry');
  const teams = batchesOf('teams').flat();
  const parts: any[] = batchesOf('feed', 'provider', 'routes', 'allocations', 'locations');
  const observations = batches.flatMap((batch) => batch.observations);
  return {
    ...report,
    batches,
    digests: batches.map((batch) => batch.digest.toString('hex')),
    observations,
    records: observations.map(({ name, type, answer }) => `${name} ${type} ${answer}`),
    names: batches.flatMap((batch) => batch.names.map(({ name }) => name)),
    applied: batchesOf('companies'),
    scans,
    ports: scans.flatMap((batch) => batch.ports),
    results: scans.flatMap((batch) => batch.results),
    cycles: scans.flatMap((batch) => batch.cycles),
    registry,
    teams: teams.map(({ id, properties }): any => ({ ...(id && { id }), ...fromWire(toWire(properties)) })),
    asNames: registry.flatMap((batch) => batch.asNames),
    registrations: registry.flatMap((batch) => batch.registrations),
    parties: registry.flatMap((batch) => batch.parties),
    locations: Buffer.concat(parts.flatMap((part) => part.content ?? [])),
    routes: parts.flatMap((part) => part.routes ?? []),
    entries: parts.flatMap((part) => part.entries ?? []).map(({ prefix }) => prefix),
    ranges: parts.flatMap((part) => part.ranges ?? []),
    allocations: parts.flatMap((part) => part.allocations ?? []),
    systems: parts.flatMap((part) => part.systems ?? []),
    feedEntries: parts.flatMap((part) => part.entries ?? []),
    snapshot: parts.at(-1)?.snapshot,
    category: parts.at(-1)?.category,
  };
}

export const refusal = (message: RegExp, kind = 'invalid') => ({
  kind,
  message: expect.stringMatching(message),
});

export const problem = (line: number, reason: RegExp) => ({ line, reason: expect.stringMatching(reason) });

/** A `host,ip` file of distinct names. */
export const manyPairs = (count: number, domain = 'example.com') =>
  Array.from({ length: count }, (_, index) => `h${index}.${domain},192.0.2.${index % 256}\n`).join('');

export function fireholList(
  entries: string[],
  {
    name = 'test_list',
    date = 'Fri Mar  1 12:00:00 UTC 2024',
    promised = `${entries.length} unique IPs`,
  } = {},
) {
  const header = [name, 'ipv4 hash:net ipset', `This File Date  : ${date}`, `Entries         : ${promised}`];
  return [...header.map((line) => `# ${line}\n#`), ...entries, ''].join('\n');
}
