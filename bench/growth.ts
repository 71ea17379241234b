import assert from 'node:assert/strict';
import type { DataSet } from './data-set.js';
import { measureLoad } from './load.js';
import type { Recon } from './recon.js';
import { median, millisecondsOf, type Report, shown } from './report.js';

const SAMPLE_PAUSE_MS = 250;

/** Imports further parts of the data set, and compares the store at its largest with the store at one part. */
export async function measureGrowth(
  data: DataSet,
  parts: number,
  recon: Recon,
  firstRate: number,
  report: Report,
): Promise<void> {
  const latencyAt = async (loaded: number): Promise<number> => {
    const queries = await data.writeQueries('names', (number) => data.sample(number, loaded).name);
    return (await measureLoad([recon.lookups, queries], 16, report)).p50;
  };
  const before = await latencyAt(1);

  const rates: number[] = [];
  const memory: number[] = [];
  for (let part = 1; part < parts; part++) {
    const file = await data.writeCof(part);
    rates.push((data.size / (await millisecondsOf(() => recon.command('import', file)))) * 1000);
    memory.push(recon.memory().services);
    report.state(
      `  part ${part + 1}`,
      `${shown(rates.at(-1)!)} records/s; services ${shown(memory.at(-1)!)} MB`,
    );
  }
  const database = await recon.connect();
  await database.query('VACUUM ANALYZE subdomains.observations');
  await database.end();

  const [first, size] = [`at ${shown(data.size)}`, shown(data.size * parts)];
  report.compare(
    `Import rate near ${size} observations`,
    'records/s',
    median(rates.slice(-report.runs)),
    first,
    firstRate,
  );
  report.compare(`Median name lookup at ${size}`, 'ms', await latencyAt(parts), first, before);
  report.compare(
    `Memory of the services at ${size}`,
    'MB',
    memory.at(-1)!,
    `at ${shown(data.size * 2)}`,
    memory[0]!,
  );
  await measureStream(data, recon, report);
}

/** Measured from a fresh start, so that memory which earlier work left unused cannot hide the stream's. */
async function measureStream(data: DataSet, recon: Recon, report: Report): Promise<void> {
  await recon.stop();
  await recon.start();
  const idle = recon.memory();
  report.state('Memory of the whole stack once started', `${shown(idle.whole)} MB`);
  let peak = 0;
  const sampling = setInterval(() => (peak = Math.max(peak, recon.memory().services)), SAMPLE_PAUSE_MS);
  let lines = 0;
  const ms = await millisecondsOf(async () => {
    const reply = await recon.ask(recon.searches, 'stream.example', 'application/x-ndjson');
    for await (const piece of reply.body! as AsyncIterable<Uint8Array>) {
      for (let at = piece.indexOf(10); at >= 0; at = piece.indexOf(10, at + 1)) lines++;
    }
  });
  clearInterval(sampling);
  assert.equal(lines, data.size + 1);
  report.state(
    `Stream of ${shown(data.size)} enriched names`,
    `${shown(ms / 1000)} s; the services grew by ${shown(peak - idle.services)} MB`,
  );
}
