import { readdirSync, readFileSync } from 'node:fs';
import type { ApplyCompaniesRequest, MergeScanRequest } from '#contracts/attribution/v1/companies';
import { ImportOptions } from '#contracts/collector/v1/collector';
import type { MergeRegistryRequest } from '#contracts/enrichment/v1/enrichment';
import type { MergeRequest } from '#contracts/subdomains/v1/subdomains';
import type { Team } from '#contracts/teams/v1/teams';
import { fromWire } from '#global-irt';
import { Clock } from '#runtime';
import { Importer } from '../../apps/collector/src/importer.js';
import { ROOT } from './environment.js';
import { unhurried } from './waiting.js';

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

/** Runs a file through the collector's own code, and returns its reply with all that it sent to the stores. */
export async function readFile(
  content: string | Buffer,
  options: Partial<ImportOptions> = {},
  chunkSize?: number,
) {
  const batches: MergeRequest[] = [];
  const parts: any[] = [];
  const load = async (requests: AsyncIterable<unknown>) => {
    for await (const request of requests) parts.push(request);
    return {};
  };
  const merge = async (batch: MergeRequest) => {
    batches.push(batch);
    return { newObservations: 0, newNames: 0 };
  };
  const registry: MergeRegistryRequest[] = [];
  const mergeRegistry = async (batch: MergeRegistryRequest) => {
    registry.push(batch);
    return { added: 0 };
  };
  const teams: Team[] = [];
  const applied: ApplyCompaniesRequest[] = [];
  const scans: MergeScanRequest[] = [];
  const stores: any = {
    companies: {
      applyCompanies: async (request: ApplyCompaniesRequest) => {
        applied.push(request);
        return { added: 2, removed: 1 };
      },
      mergeScan: async (batch: MergeScanRequest) => {
        scans.push(batch);
        return { added: 0 };
      },
    },
    teams: {
      merge: async (batch: { teams: Team[] }) => {
        teams.push(...batch.teams);
        return { added: 0 };
      },
      search: async () => ({ teams: [] }),
    },
    subdomains: { mergeOnce: merge },
    enrichment: {
      loadRoutes: load,
      loadLocations: load,
      mergeRegistry,
      loadAllocations: load,
      loadProviderRanges: load,
    },
    reputation: { loadFeed: load },
  };
  const reply = await new Importer(stores, new Clock()).import(
    inChunks(content, chunkSize),
    ImportOptions.create({ modifiedAt: MODIFIED_AT, ...options }),
    unhurried(),
  );
  const observations = batches.flatMap((batch) => batch.observations);
  return {
    ...reply,
    batches,
    digests: batches.map((batch) => batch.digest.toString('hex')),
    observations,
    records: observations.map(({ name, type, answer }) => `${name} ${type} ${answer}`),
    names: batches.flatMap((batch) => batch.names.map(({ name }) => name)),
    applied,
    scans,
    ports: scans.flatMap((batch) => batch.ports),
    results: scans.flatMap((batch) => batch.results),
    cycles: scans.flatMap((batch) => batch.cycles),
    registry,
    teams: teams.map(({ id, properties }): any => ({ ...(id && { id }), ...fromWire(properties) })),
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
