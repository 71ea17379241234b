import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { RECON_FROM_SOURCE, temporaryFolder } from '#test/cli';
import { ROOT } from '#test/environment';
import { DataFolder } from './data-folder.js';

it('waits for a stack that is still stopping', async () => {
  const dataDir = temporaryFolder();
  const script = `const { DataFolder } = await import('./apps/cli/src/local/data-folder.ts');
    const folder = new DataFolder({ dataDir: process.argv[1] });
    folder.claim();
    folder.publish({});
    folder.withdraw();
    console.log('stopping');
    setTimeout(() => folder.release(), 1500);`;
  const nodeFlags = RECON_FROM_SOURCE.slice(1, -1);
  const last = spawn(process.execPath, [...nodeFlags, '--input-type=module', '-e', script, dataDir], {
    cwd: ROOT,
  });
  await once(last.stdout, 'data');
  const next = new DataFolder({ dataDir });
  expect(() => next.claim()).not.toThrow();
  next.release();
  await once(last, 'close');
  rmSync(dataDir, { recursive: true });
});
