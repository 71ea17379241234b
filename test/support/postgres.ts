import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedPostgres } from '../../apps/cli/src/postgres/embedded-postgres.js';

/** One embedded PostgreSQL for the whole run, on which each suite makes its own databases. Gives what stops it. */
export default async function startPostgres() {
  if (process.env.RECON_TEST_DATABASE_URL) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'recon-test-postgres-'));
  const postgres = await EmbeddedPostgres.inFolder(folder);
  const ended = new AbortController();
  const running = postgres.run().finally(() => ended.abort());
  await postgres.untilReady(ended.signal).catch(async () => {
    throw new Error(`PostgreSQL cannot start: ${(await running).reason}`);
  });
  process.env.RECON_TEST_DATABASE_URL = postgres.url;
  return async () => {
    await postgres.stop();
    rmSync(folder, { recursive: true });
  };
}
