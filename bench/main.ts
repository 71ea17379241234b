// Measures Recon beside balboa. docs/performance.md has the method and the current figures.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Balboa } from './balboa.js';
import { DataSet } from './data-set.js';
import { compareImports, compareLookups } from './passive-dns.js';
import { Recon } from './recon.js';
import { Report } from './report.js';
import { measureGrowth } from './growth.js';
import { measureEnrichment, measureSearches } from './searches.js';

const ISOLATED = 'RECON_BENCH_ISOLATED';
const PROGRAMS = ['balboa', 'balboa-rocksdb', 'wrk', 'unshare', 'ip'];

const { values } = parseArgs({
  options: {
    records: { type: 'string', default: '1000000' },
    runs: { type: 'string', default: '3' },
    seconds: { type: 'string', default: '3' },
    growth: { type: 'string', default: '10' },
  },
});

if (!process.env[ISOLATED]) {
  const missing = PROGRAMS.filter((program) => spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0);
  if (missing.length > 0 || process.getuid?.() !== 0) {
    console.error(
      `The benchmark needs root, and these programs: ${PROGRAMS.join(', ')}. Missing: ${missing.join(', ') || 'none'}.`,
    );
    process.exit(1);
  }
  // balboa listens on every interface, so everything runs where loopback is the only one.
  const env = { ...process.env, [ISOLATED]: 'true' };
  process.exit(spawnSync('unshare', ['-n', ...process.argv], { stdio: 'inherit', env }).status ?? 1);
}

execFileSync('ip', ['link', 'set', 'lo', 'up']);
const folder = mkdtempSync(join(tmpdir(), 'recon-bench-'));
const report = new Report(Number(values.runs), Number(values.seconds));
const recon = new Recon(join(folder, 'recon'));
const balboa = new Balboa(join(folder, 'balboa'));
console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB; medians of ${report.runs}`,
);
try {
  const data = await DataSet.write(folder, Number(values.records));
  const importRate = await compareImports(data, recon, balboa, report);
  await compareLookups(data, recon, balboa, report);
  await measureSearches(data, recon, balboa, report);
  await balboa.stop();
  await measureEnrichment(data, recon, report);
  if (Number(values.growth) > 1) await measureGrowth(data, Number(values.growth), recon, importRate, report);
} finally {
  await Promise.all([recon.stop(), balboa.stop()]);
  rmSync(folder, { recursive: true });
}
