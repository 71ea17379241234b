import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { LoggedWrite, UndoableTable, UndoLog } from '#provenance';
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

type StoredFile = Pick<LocationFileRow, 'digest' | 'source'>;

/** The partition of the undo log that has the location database, and the key of its one row. */
export const LOCATIONS = 'locations';

/** The log names files by their digests. The content of a replaced one is kept apart, for as long as the log names it. */
export const LOCATION_FILE: UndoableTable<StoredFile, StoredFile> = {
  name: 'enrichment.location_file',
  apply: (_, given) => given,
  existing: async (session) => new Set((await storedFile(session.orm)) ? [LOCATIONS] : []),
  async write(session, _, [update]) {
    const file = update?.value ?? null;
    if (file?.digest === (await storedFile(session.orm))?.digest) return saveFile(session, file);
    await saveFile(session, file);
    await session.run('DELETE FROM enrichment.location_part');
    await session.run(
      'INSERT INTO enrichment.location_part SELECT start, content FROM enrichment.replaced_location_part WHERE digest = $1',
      [file?.digest ?? null],
    );
  },
};

/** Stores the staged file, and returns whether it was new. The caller must hold the write lock. */
export async function storeStaged(write: LoggedWrite, digest: string): Promise<boolean> {
  const { session, provenance } = write;
  const before = await storedFile(session.orm);
  const file = { digest, source: provenance.source };
  await write.record(LOCATION_FILE, LOCATIONS, [[LOCATIONS, before, file]]);
  await saveFile(session, file);
  if (before?.digest === digest) return false;
  if (before && (await write.isLogged(LOCATION_FILE, LOCATIONS))) {
    await session.run(
      'INSERT INTO enrichment.replaced_location_part SELECT $1, * FROM enrichment.location_part ON CONFLICT DO NOTHING',
      [before.digest],
    );
  }
  await session.run(
    'DELETE FROM enrichment.location_part; INSERT INTO enrichment.location_part TABLE pg_temp.staged_part',
  );
  return true;
}

/** Removes the replaced files that no undo can bring back any more. The caller must hold the write lock. */
export async function removeUnneededFiles(session: Session, undoLog: UndoLog): Promise<void> {
  const needed: string[] = [];
  await undoLog.scrub(session, LOCATION_FILE, (row) => {
    if (row[1]) needed.push(row[1].digest);
    return row;
  });
  await session.run('DELETE FROM enrichment.replaced_location_part WHERE digest <> ALL ($1)', [needed]);
}

async function saveFile(session: Session, file: StoredFile | null): Promise<void> {
  const files = session.orm.getRepository(LocationFileRow);
  await (file
    ? files.upsert({ singleton: true, ...file }, ['singleton'])
    : files.delete({ singleton: true }));
}

/** Reads the stored file. Returns null if there is none, and undefined if it has the known digest. */
export async function readFileIfChanged(
  database: Database,
  known: string,
  context: RequestContext,
): Promise<{ digest: string; content: Buffer } | null | undefined> {
  if ((await database.orm(context, storedFile))?.digest === (known || undefined)) return undefined;
  return database.transaction(
    context,
    async (session) => {
      const stored = await storedFile(session.orm);
      return (
        stored && { digest: stored.digest, content: await assemble(session, 'enrichment.location_part') }
      );
    },
    'ISOLATION LEVEL REPEATABLE READ READ ONLY',
  );
}

async function storedFile(orm: EntityManager): Promise<StoredFile | null> {
  const row = await orm.getRepository(LocationFileRow).findOneBy({ singleton: true });
  return row && { digest: row.digest, source: row.source };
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
