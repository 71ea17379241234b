import assert from 'node:assert/strict';
import { keyOf, parseDomain, subtreeEnd } from '#net';
import { EnrichmentServiceService } from '#contracts/enrichment/v1/enrichment';
import { Connection } from '#rpc';
import { chunksOf, withTimeout } from '#runtime';
import type { Balboa } from './balboa.js';
import { CpuMeter } from './cpu-meter.js';
import { type DataSet, LARGE_DOMAINS } from './data-set.js';
import { compareLoads } from './load.js';
import { outputOf } from './processes.js';
import type { Recon } from './recon.js';
import { median, millisecondsOf, type Report, shown } from './report.js';

const CALLS_IN_FLIGHT = 4;
const PYASN = `
import sys, time, pyasn
table = pyasn.pyasn(None, ipasn_string=''.join('%s/%s\\t%s' % tuple(line.split('\\t')) for line in open(sys.argv[1])))
addresses = open(sys.argv[2]).read().split()
for _ in range(int(sys.argv[3])):
    started = time.perf_counter()
    found = [table.lookup(address) for address in addresses]
    print(len(addresses) / (time.perf_counter() - started))
print(*(prefix for _, prefix in found))`;

export async function measureSearches(
  data: DataSet,
  recon: Recon,
  balboa: Balboa,
  report: Report,
): Promise<void> {
  await recon.command('import', data.routes);
  await recon.command('import', data.feed, '--feed', 'bench');
  const database = await recon.connect();
  await database.query('VACUUM ANALYZE');

  const {
    ours: small,
    theirs,
    cpu,
  } = await compareLoads(
    [recon.searches, await data.writeQueries('domains', (number) => data.smallDomain(number))],
    [balboa.requests('rrname'), await data.writeQueries('names', (number) => data.sample(number).name)],
    64,
    recon,
    report,
  );
  report.compare(
    'Search of 20 names, fully enriched, 64 connections',
    'a second',
    small.rate,
    "balboa's name lookups",
    theirs.rate,
  );
  report.state('  CPU for a search', cpu);

  for (const names of LARGE_DOMAINS) {
    const domain = parseDomain(`large${names}.example`);
    const search = async (): Promise<ArrayBuffer> => (await recon.ask(recon.searches, domain)).arrayBuffer();
    const read = (): Promise<{ rowCount: number | null }> =>
      database.query(
        'SELECT * FROM subdomains.observations WHERE name_key > $1 AND name_key < $2 ORDER BY name_key',
        [keyOf(domain), subtreeEnd(keyOf(domain))],
      );
    const { _meta: meta } = JSON.parse(Buffer.from(await search()).toString()) as {
      _meta: { returned: number; partial: string[] };
    };
    assert.deepEqual([meta.returned, meta.partial, (await read()).rowCount], [names, [], names]);
    const meter = new CpuMeter(recon);
    const [ours, bare] = await report.inTurn(
      () => meter.time(search),
      () => millisecondsOf(read),
    );
    report.compare(
      `Search of ${shown(names)} names, fully enriched`,
      'ms',
      median(ours),
      'bare pg',
      median(bare),
    );
    report.state('  CPU for a name', meter.describe(names * report.runs));
  }
  await database.end();
}

export async function measureEnrichment(data: DataSet, recon: Recon, report: Report): Promise<void> {
  const addresses: string[] = [];
  const file = await data.writeQueries(
    'addresses',
    (number) => (addresses[number] = data.sample(number).address),
  );
  const connection = Connection.to('enrichment');
  const enrichment = connection.client(EnrichmentServiceService);
  const closest: string[][] = [];
  const lookUpAll = async (): Promise<unknown> => {
    const chunks = [...chunksOf(addresses)].entries();
    const caller = async (): Promise<void> => {
      for (const [index, some] of chunks) {
        const { results, networks } = await withTimeout(60_000, (context) =>
          enrichment.lookup({ addresses: some }, context),
        );
        closest[index] = results.map((facts) => networks[facts.networks[0]!]!.prefix);
      }
    };
    return Promise.all(Array.from({ length: CALLS_IN_FLIGHT }, caller));
  };
  await lookUpAll();
  const meter = new CpuMeter(recon);
  const ours = await report.repeat(async () => (addresses.length / (await meter.time(lookUpAll))) * 1000);
  connection.close();

  const lines = (await outputOf('/usr/bin/python3', ['-c', PYASN, data.routes, file, String(report.runs)]))
    .trim()
    .split('\n');
  assert.deepEqual(closest.flat(), lines.pop()!.split(' '));
  report.compare(
    'Bulk enrichment over gRPC',
    'addresses/s',
    median(ours),
    'pyasn in process',
    median(lines.map(Number)),
  );
  report.state('  CPU for an address', meter.describe(addresses.length * report.runs));
  report.state('Memory of the whole stack after all that', `${shown(recon.memory().whole)} MB`);
}
