import { spawn, spawnSync } from 'node:child_process';
import { text } from 'node:stream/consumers';

/** Debian's own, which sees the python3-* packages. */
export const PYTHON = '/usr/bin/python3';

/**
 * `describe` for tests that drive another program, which is there if the probe command succeeds.
 * Without it they are skipped, saying so. With CI=true they fail, since .ci/run installs every program.
 */
export function describeWith(needs: string, [program, ...args]: string[]) {
  const present = spawnSync(program!, args, { stdio: 'ignore' }).status === 0;
  return (name: string, tests: () => void) => {
    const title = `${name} (needs ${needs})`;
    if (present) return describe(title, tests);
    if (process.env.CI === 'true') {
      return it(title, () => {
        throw new Error(`${needs} is missing: add it to .ci/run`);
      });
    }
    process.stderr.write(`Skipping: ${title}\n`);
    return describe.skip(title, tests);
  };
}

/** What a program prints. Waiting for it synchronously would stop the in-process services that it asks. */
export function outputOf(program: string, args: string[], env = process.env) {
  return text(spawn(program, args, { env, stdio: ['ignore', 'pipe', 'ignore'] }).stdout);
}
