// Imports every format at two sizes, and files that are past a limit. docs/performance.md has the method and the figures.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { messageOf } from '#runtime';
import { enlargedSamples } from './enlarged-samples.js';
import { Recon } from './recon.js';
import { millisecondsOf, Report, shown } from './report.js';

const USUAL_BYTES = 1_000_000;
/** Ten times this is just within the limit of a YAML file. */
const USUAL_YAML_BYTES = 400_000;
const MEGABYTE = 1_000_000;

/** For the files that do not name themselves. */
const FLAGS: Record<string, string[]> = { addresses: ['--feed', 'bench'], delegated: ['--source', 'bench'] };

const PAST_A_LIMIT: Record<string, () => string | Buffer> = {
  '4 GB of spaces, gzipped': () =>
    Buffer.concat(Array<Buffer>(250).fill(gzipSync(`www.example.com\n${' '.repeat(16 * MEGABYTE)}`))),
  'A line of 200 MB': () => `www.example.com\n${'x'.repeat(200 * MEGABYTE)}\n`,
  'JSON nested 50 million deep': () =>
    `[{"rrname":"example.com","rrtype":"A","rdata":"192.0.2.1"},\n{"rdata":${'['.repeat(50 * MEGABYTE)}`,
  'YAML aliases that double 40 times': () =>
    `short-team-name: &a0 A\n${Array.from({ length: 40 }, (_, at) => `-k${at}: &a${at + 1} [*a${at}, *a${at}]\n`).join('')}`,
  'XML entities that double 40 times': () => {
    const entities = Array.from({ length: 40 }, (_, at) => `<!ENTITY e${at + 1} "&e${at};&e${at};">`);
    return `<?xml version="1.0"?>\n<!DOCTYPE nmaprun [<!ENTITY e0 "x">${entities.join('')}]>\n<nmaprun scanner="nmap">&e40;</nmaprun>`;
  },
};

const folder = mkdtempSync(join(tmpdir(), 'recon-bench-'));
const recon = new Recon(join(folder, 'recon'));
const report = new Report(1, 0);

/** The collector's peak memory is in millions of bytes. */
async function importOf(
  content: string | Buffer,
  ...flags: string[]
): Promise<{ ms: number; peak: number; said: string }> {
  const path = join(folder, 'file');
  writeFileSync(path, content);
  recon.takePeak('collector');
  let said = '';
  const ms = await millisecondsOf(
    async () => (said = await recon.command('import', path, ...flags).catch(messageOf)),
  );
  return { ms, peak: recon.takePeak('collector'), said: said.split(`${path}: `)[1]?.split('\n')[0] ?? said };
}

try {
  await recon.start();
  for (const [name, make] of Object.entries(PAST_A_LIMIT)) {
    const { ms, peak, said } = await importOf(make());
    report.state(name, `${shown(ms)} ms, ${shown(peak)} MB: ${said}`);
  }
  for (const { name, of } of await enlargedSamples()) {
    const bytes = name.includes('yaml') ? USUAL_YAML_BYTES : USUAL_BYTES;
    const flags = FLAGS[name.split('/')[0]!] ?? [];
    const usual = await importOf(of(bytes), ...flags);
    const large = await importOf(of(10 * bytes), ...flags);
    const times = `${shown(usual.ms)} to ${shown(large.ms)} ms, ratio ${(large.ms / usual.ms).toFixed(1)}`;
    report.state(name, `${times}; ${shown(usual.peak)} to ${shown(large.peak)} MB: ${large.said}`);
  }
} finally {
  await recon.stop();
  rmSync(folder, { recursive: true });
}
