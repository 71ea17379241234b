import { execFile } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { LAUNCHER, temporaryFolder } from '#test/cli';
import { environment } from '#test/environment';
import type { TestStack } from '#test/stack';

/** The files that the examples take a reader to have. */
const FILES = {
  'hosts.csv.gz': gzipSync('host,ip\nwww.own.example,192.0.2.7\n'),
  'routeviews.pfx2as.gz': gzipSync('198.51.100.128\t25\t64510\n'),
  'blocklist_de.ipset': readFileSync('examples/attackers-2025-06.netset', 'utf8').replace(
    'example_attackers',
    'blocklist_de',
  ),
};

/** The `curl` and `recon` lines of a page's shell blocks, but for the one that starts a stack. */
export function examplesIn(page: string) {
  return [...readFileSync(page, 'utf8').matchAll(/^```sh\n([^]*?)^```/gm)]
    .flatMap(([, block]) => block!.split('\n'))
    .map((line) => line.replace(/^npx /, '').replace(/ +# .*/, ''))
    .filter((line) => /^(curl|recon(?! up)) /.test(line));
}

/** Runs a line in a shell, against the stack in place of the default one. It throws if the line fails. */
export async function outputOf(example: string, stack: TestStack) {
  const cwd = temporaryFolder();
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(cwd, name), content);
  const script = [
    `recon() { "${process.execPath}" "${LAUNCHER}" "$@"; }`,
    'curl() { command curl --silent --show-error --fail --noproxy "*" "$@"; }',
    example.replaceAll('http://127.0.0.1:8080', stack.url),
  ].join('\n');
  const env = environment({ RECON_DATA_DIR: stack.dataDir, KEY: stack.adminKey });
  try {
    return (await promisify(execFile)('bash', ['-c', script], { cwd, env })).stdout;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
