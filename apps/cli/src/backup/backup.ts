import { createWriteStream, existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { PoolClient } from 'pg';
import type { LocalOptions } from '../local/data-folder.js';
import { loadSchemas } from '../schemas.js';
import { counted, print } from '../terminal/messages.js';
import { FORMAT, type Manifest, tablesIn, VERSION } from './format.js';
import { withDatabase } from './local-database.js';
import { pinClusterSnapshot } from './storage/cluster-snapshot.js';
import { describeSchemas, dumpTables } from './storage/dump.js';
import { inTransaction } from './storage/transaction.js';

/** The file takes its name only when it is whole. It holds private records and secrets, so only its owner reads it. */
export async function backup(file: string, options: LocalOptions): Promise<void> {
  if (existsSync(file)) throw new Error(`${file} exists already; choose another name`);
  if (!existsSync(dirname(file)))
    throw new Error(`there is no folder ${dirname(file)} to write the backup in`);
  const draft = `${file}.${process.pid}.partial`;
  try {
    await withDatabase(options, 'refuse', (url) =>
      inTransaction(url, 'ISOLATION LEVEL REPEATABLE READ READ ONLY', ({ client }) =>
        pipeline(
          contentOf(url, client),
          createGzip({ level: 3 }),
          createWriteStream(draft, { flags: 'wx', mode: 0o600, flush: true }),
        ),
      ),
    );
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
  await print(`Wrote ${counted(statSync(file).size, 'byte')} to ${file}\n`);
}

async function* contentOf(url: string, client: PoolClient): AsyncGenerator<Buffer | string> {
  const { version: release } = createRequire(import.meta.url)('recon/package.json') as { version: string };
  const modules = await loadSchemas();
  await pinClusterSnapshot(url, client, modules);
  const schemas = await describeSchemas(client, modules);
  if (schemas.length === 0) throw new Error("the database has none of Recon's tables");
  const manifest: Manifest = {
    format: FORMAT,
    version: VERSION,
    release,
    taken_at: new Date().toISOString(),
    schemas,
  };
  yield `${JSON.stringify(manifest)}\n`;
  yield* dumpTables(client, tablesIn(schemas));
}
