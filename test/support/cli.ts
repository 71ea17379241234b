import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { environment, ROOT, type Variables } from './environment.js';

export const LAUNCHER = `${ROOT}bin/recon.js`;

/** The command line with no build. It cannot run the services, whose decorators Node does not compile. */
export const RECON_FROM_SOURCE = [
  process.execPath,
  '--experimental-transform-types',
  '--disable-warning=ExperimentalWarning',
  '--conditions=source',
  `--import=${ROOT}test/support/from-source.js`,
  `${ROOT}apps/cli/src/main.ts`,
];

export interface Launch extends Pick<SpawnOptions, 'uid' | 'gid' | 'detached'> {
  variables?: Variables;
  /** The program and first arguments that stand for `recon`. */
  command?: string[];
}

export interface Run extends Launch {
  input?: string | Buffer;
}

export const temporaryFolder = () => mkdtempSync(join(tmpdir(), 'recon-test-'));

export function spawnRecon(args: string[], launch: Launch = {}) {
  const { variables, command: [program, ...first] = [process.execPath, LAUNCHER], ...options } = launch;
  // A test that names no data folder must not find the developer's own stack.
  const env = environment({ XDG_DATA_HOME: join(tmpdir(), 'recon-test-nowhere'), ...variables });
  return spawn(program!, [...first, ...args], { ...options, env, stdio: 'pipe' });
}

/** Runs the built command to its end. */
export async function recon(args: string[], { input, ...launch }: Run = {}) {
  const child = spawnRecon(args, launch);
  // The command may end without reading its input.
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code: child.exitCode, stdout, stderr };
}
