import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { RequestContext } from '#runtime';
import type { Database, Session } from '#storage';
import { LocationFileRow } from './entities.js';

const PART_BYTES = 256 * 1024;

/** Writes an uploaded file to a temporary table, and returns its content and digest. */
export async function stageFile(
  session: Session,
  chunks: AsyncIterable<Uint8Array>,
): Promise<{ digest: string; content: Buffer }> {
  await session.run(`
    CREATE TEMPORARY TABLE staged_part (start bigint, content bytea) ON COMMIT DROP;
    ALTER TABLE pg_temp.staged_part ALTER content SET STORAGE EXTERNAL`);
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of chunks) {
    hash.update(chunk);
    for (let offset = 0; offset < chunk.length; offset += PART_BYTES) {
      const part = chunk.subarray(offset, offset + PART_BYTES);
      await session.run('INSERT INTO pg_temp.staged_part VALUES ($1, $2)', [size + offset, part]);
    }
    size += chunk.length;
  }
  return { digest: hash.digest('hex'), content: await assemble(session, 'pg_temp.staged_part') };
}

/** Stores the staged file, and returns whether it was new. The caller must hold the write lock. */
export async function storeStaged(session: Session, schema: string, digest: string): Promise<boolean> {
  if ((await storedDigest(session.orm)) === digest) return false;
  await session.orm.getRepository(LocationFileRow).upsert({ singleton: true, digest }, ['singleton']);
  await session.run(
    `DELETE FROM ${schema}.location_part; INSERT INTO ${schema}.location_part TABLE pg_temp.staged_part`,
  );
  return true;
}

/** Reads the stored file. Returns undefined if there is none, or if it has the known digest. */
export async function readFileIfChanged(
  database: Database,
  known: string,
  context: RequestContext,
): Promise<{ digest: string; content: Buffer } | undefined> {
  const stored = await database.orm(context, storedDigest);
  if (stored === undefined || stored === known) return undefined;
  return database.transaction(
    context,
    async (session) => ({
      digest: (await storedDigest(session.orm))!,
      content: await assemble(session, `${database.schema}.location_part`),
    }),
    'ISOLATION LEVEL REPEATABLE READ READ ONLY',
  );
}

async function storedDigest(orm: EntityManager): Promise<string | undefined> {
  return (await orm.getRepository(LocationFileRow).findOneBy({ singleton: true }))?.digest;
}

/** Fills one buffer part by part, so that the file is never in memory twice. */
async function assemble(session: Session, table: string): Promise<Buffer> {
  const [size] = await session.rows<[string | null]>(`SELECT sum(length(content)) FROM ${table}`);
  const content = Buffer.alloc(Number(size![0]));
  for await (const page of session.pages<[string, string]>(
    `SELECT start, encode(content, 'hex') FROM ${table}`,
    [],
    4,
  )) {
    for (const [start, hex] of page) content.write(hex, Number(start), 'hex');
  }
  return content;
}
