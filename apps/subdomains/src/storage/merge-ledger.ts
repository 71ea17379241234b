import { hash } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { MergeResponse, StreamAdvance } from '#contracts/subdomains/v1/subdomains';
import { quote } from '#net';
import { type Counts, UndoLog } from '#provenance';
import { Failure, type RequestContext } from '#runtime';
import { Database, type Session } from '#storage';
import { type Batch, FINGERPRINT_BYTES } from '../merge/batch.js';
import { StreamPosition } from './stream-position.entity.js';
import type { BatchHistory, EarlierBatch } from './tally.js';

const BATCHES = 'subdomains.import_batches';

type Result = Omit<MergeResponse, 'newHashes'>;
type BatchRow = [
  number: string,
  importId: string,
  lines: string,
  checksum: string,
  fingerprints: string | null,
];

/** Remembers what has been counted, in the transaction that counts it, so that nothing is counted twice. */
@Injectable()
export class MergeLedger implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly undoLog: UndoLog,
  ) {}

  onModuleInit(): void {
    this.undoLog.onExpiry((session, before) => this.shrink(session, before));
  }

  /** Whether the batch was merged outside any import, or by release 0.1.0. Outside an import, it is noted too. */
  async isKnownDigest(session: Session, { digest, owner, provenance }: Batch): Promise<boolean> {
    if (!digest) return false;
    const values = [digest, owner.customer, owner.tlp];
    if (provenance.importId) {
      const sql = 'SELECT FROM subdomains.merged_batches WHERE (digest, customer, tlp) = ($1, $2, $3)';
      return (await session.run(sql, values)) > 0;
    }
    const sql =
      'INSERT INTO subdomains.merged_batches (digest, customer, tlp) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING';
    return (await session.run(sql, values)) === 0;
  }

  /** The reply that this import has already had for this batch. It is there when a lost reply made the caller retry. */
  async earlierResult(session: Session, { digest, provenance }: Batch): Promise<Result | undefined> {
    if (!digest || !provenance.importId) return undefined;
    const sql = `SELECT result FROM ${BATCHES} WHERE import_id = $1 AND digest = $2`;
    const [row] = await session.rows<[string]>(sql, [provenance.importId, digest]);
    return row && (JSON.parse(row[0]) as Result);
  }

  /** Numbers a batch, and finds the batches of its source that begin with the same lines at the same place. */
  async historyOf(session: Session, { provenance, owner, section }: Batch): Promise<BatchHistory> {
    if (!provenance.importId) return { number: 0, earlier: [] };
    const [next] = await session.rows<[string]>(`SELECT nextval('subdomains.batch_number')`);
    const number = Number(next![0]);
    if (!section?.fingerprints.length) return { number, earlier: [] };
    const { offset, fingerprints } = section;
    const rows = await session.rows<BatchRow>(
      `SELECT number, import_id, lines, checksum, CASE WHEN checksum <> $6 THEN encode(fingerprints, 'base64') END
       FROM ${BATCHES} WHERE (first_line, file_offset, source, customer, tlp) = ($1, $2, $3, $4, $5)
         AND import_id NOT IN (SELECT id FROM subdomains.undo_imports WHERE state <> 'open')
       ORDER BY number DESC`,
      [
        fingerprints.readInt32LE(),
        offset,
        provenance.source,
        owner.customer,
        owner.tlp,
        checksumOf(fingerprints),
      ],
    );
    const earlier = rows.map((row): EarlierBatch => ({
      number: Number(row[0]),
      importId: row[1],
      lines: sharedLines(fingerprints, row),
    }));
    return { number, earlier: earlier.filter(({ lines }) => lines > 0) };
  }

  async record(session: Session, batch: Batch, number: number, result: Result): Promise<void> {
    const { digest, provenance, owner, section } = batch;
    if (!digest || !provenance.importId) return;
    const fingerprints = section?.fingerprints ?? Buffer.alloc(0);
    const row = {
      file_offset: section?.offset ?? 0,
      undo_until: provenance.undoUntil,
      number,
      first_line: fingerprints.length > 0 ? fingerprints.readInt32LE() : 0,
      lines: fingerprints.length / FINGERPRINT_BYTES,
      ...owner,
      source: provenance.source,
      import_id: provenance.importId,
      digest,
      checksum: checksumOf(fingerprints),
      fingerprints,
      result: JSON.stringify(result),
    };
    const columns = Object.keys(row);
    await session.run(
      `INSERT INTO ${BATCHES} (${columns.join()}) VALUES (${columns.map((_, index) => `$${index + 1}`).join()})`,
      Object.values(row),
    );
  }

  async advance(session: Session, { stream, from, to }: StreamAdvance): Promise<void> {
    const moved = await session.run(
      `INSERT INTO subdomains.stream_positions AS stored (stream, position)
       SELECT $1, $3 WHERE $2 = '' OR EXISTS (SELECT FROM subdomains.stream_positions WHERE stream = $1)
       ON CONFLICT (stream) DO UPDATE SET position = $3, advanced_at = now() WHERE stored.position = $2`,
      [stream, from, to],
    );
    if (moved > 0) return;
    const position = (await session.orm.findOneBy(StreamPosition, { stream }))?.position ?? '';
    throw new Failure('conflict', `advance.from: the stream is at ${quote(position)}`, {
      field: 'advance.from',
    });
  }

  async positionOf(stream: string, context: RequestContext): Promise<string> {
    const found = await this.database.orm(context, (manager) =>
      manager.findOneBy(StreamPosition, { stream }),
    );
    return found?.position ?? '';
  }

  async removeImport(importId: string, context: RequestContext): Promise<void> {
    await this.database.rows(`DELETE FROM ${BATCHES} WHERE import_id = $1`, [importId], context);
  }

  async removeSource(session: Session, source: string, customer: string): Promise<void> {
    await session.run(`DELETE FROM ${BATCHES} WHERE source = $1 AND ($2 = '' OR customer = $2)`, [
      source,
      customer,
    ]);
  }

  /** Removes the batches that were merged before a time, and the positions of the streams that have not moved since. */
  prune(before: number, customer: string, dryRun: boolean, context: RequestContext): Promise<Counts> {
    return this.database.transaction(context, async (session) => {
      if (dryRun) session.discard();
      const old = `merged_at < to_timestamp($1) AND ($2 = '' OR customer = $2)`;
      const remove = (rows: string): Promise<number> =>
        session.run(`DELETE FROM ${rows}`, [before, customer]);
      return {
        digests:
          (await remove(`subdomains.merged_batches WHERE ${old}`)) +
          (await remove(`${BATCHES} WHERE ${old} AND undo_until < extract(epoch FROM now())`)),
        stream_positions: await remove(
          `subdomains.stream_positions WHERE advanced_at < to_timestamp($1) AND $2 = ''`,
        ),
      };
    });
  }

  /** Once an import cannot be undone, its batches keep only a checksum, and one of several equal ones is enough. */
  private async shrink(session: Session, before: number): Promise<void> {
    await session.run(
      `WITH shrunk AS (
         UPDATE ${BATCHES} SET fingerprints = NULL WHERE undo_until < $1 AND fingerprints IS NOT NULL RETURNING *)
       DELETE FROM ${BATCHES} AS old USING shrunk
       WHERE old.fingerprints IS NULL AND old.number < shrunk.number
         AND (old.first_line, old.file_offset, old.source, old.customer, old.tlp, old.checksum)
           = (shrunk.first_line, shrunk.file_offset, shrunk.source, shrunk.customer, shrunk.tlp, shrunk.checksum)`,
      [before],
    );
  }
}

function checksumOf(fingerprints: Buffer): string {
  return hash('sha1', fingerprints, 'base64url');
}

/** How many first lines two batches share. Without its fingerprints, the earlier one is found only if it is all there. */
function sharedLines(own: Buffer, [, , lines, checksum, encoded]: BatchRow): number {
  if (encoded === null)
    return checksumOf(own.subarray(0, Number(lines) * FINGERPRINT_BYTES)) === checksum ? Number(lines) : 0;
  const other = Buffer.from(encoded, 'base64');
  let bytes = 0;
  while (bytes < own.length && own[bytes] === other[bytes]) bytes++;
  return Math.floor(bytes / FINGERPRINT_BYTES);
}
