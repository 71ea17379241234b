import assert from 'node:assert/strict';
import { Balboa, type Side } from './balboa.js';
import { CpuMeter } from './cpu-meter.js';
import type { DataSet } from './data-set.js';
import { compareLoads } from './load.js';
import type { Recon } from './recon.js';
import { median, millisecondsOf, type Report, shown } from './report.js';

const ANSWERS_CHECKED = 500;
const KEYS = ['rrname', 'rrtype', 'rdata', 'time_first', 'time_last', 'count'];

/** Leaves both systems running with the data. Gives our rate. */
export async function compareImports(
  data: DataSet,
  recon: Recon,
  balboa: Balboa,
  report: Report,
): Promise<number> {
  const file = await data.writeCof();
  const messages = Balboa.messagesOf(data);
  const rateOf = (ms: number): number => (data.size / ms) * 1000;
  const meter = new CpuMeter(recon);
  const [theirs, ours] = await report.inTurn(
    async () => {
      // Its vacuum would take time from balboa.
      await recon.stop();
      await balboa.startEmpty();
      return rateOf(await millisecondsOf(() => balboa.import(messages)));
    },
    async () => {
      await recon.startEmpty();
      return rateOf(await meter.time(() => recon.command('import', file)));
    },
  );
  report.compare(
    `Import of ${shown(data.size)} COF records`,
    'records/s',
    median(ours),
    'balboa',
    median(theirs),
  );
  report.state('  CPU for a record', meter.describe(data.size * report.runs));

  await measureDisk(data, recon, report);
  return median(ours);
}

/** What the store keeps for undoing is measured apart, since it is removed when the undo window has passed. */
async function measureDisk(data: DataSet, recon: Recon, report: Report): Promise<void> {
  const database = await recon.connect();
  const { rows } = await database.query<{ whole: string; undo: string }>(
    `SELECT sum(pg_total_relation_size(oid)) AS whole,
       pg_total_relation_size('subdomains.undo_log')
         + (SELECT sum(pg_column_size(fingerprints)) FROM subdomains.import_batches) AS undo
     FROM pg_class WHERE relkind = 'r' AND relnamespace = 'subdomains'::regnamespace`,
  );
  // Autovacuum would otherwise do this in the middle of a later measurement.
  await database.query('VACUUM ANALYZE subdomains.observations');
  await database.end();
  const [whole, undo] = [Number(rows[0]!.whole), Number(rows[0]!.undo)];
  report.state(
    'Disk, with indexes and the journal',
    `${shown((whole - undo) / data.size)} bytes an observation`,
  );
  report.state(
    '  and during the undo window',
    `${shown(undo / data.size)} bytes more for each imported record`,
  );
}

export async function compareLookups(
  data: DataSet,
  recon: Recon,
  balboa: Balboa,
  report: Report,
): Promise<void> {
  for (const [side, label, key] of [
    ['rrname', 'Name', 'name'],
    ['rdata', 'Address', 'address'],
  ] as const) {
    for (let number = 0; number < ANSWERS_CHECKED; number++)
      await checkAnswers(side, data.sample(number)[key], recon, balboa);
    const queries = await data.writeQueries(side, (number) => data.sample(number)[key]);
    for (const connections of [64, 16]) {
      const { ours, theirs, cpu } = await compareLoads(
        [recon.lookups, queries],
        [balboa.requests(side), queries],
        connections,
        recon,
        report,
      );
      report.compare(
        `${label} lookups, ${connections} connections`,
        'a second',
        ours.rate,
        'balboa',
        theirs.rate,
      );
      report.compare('  p99', 'ms', ours.p99, 'balboa', theirs.p99);
      report.state('  CPU for a lookup', cpu);
    }
  }
}

async function checkAnswers(side: Side, query: string, recon: Recon, balboa: Balboa): Promise<void> {
  const lines = (await (await recon.ask(recon.lookups, query)).text()).trim().split('\n');
  const canonical = (records: unknown[]): string[] =>
    records.map((record) => JSON.stringify(record, KEYS)).sort();
  assert.deepEqual(
    canonical(lines.map((line): unknown => JSON.parse(line))),
    canonical(await balboa.lookUp(side, query)),
  );
}
