import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Any, ArrayContains } from 'typeorm';
import type { Provenance } from '#contracts/provenance/v1/provenance';
import type { RequestContext } from '#runtime';
import { Database, type Session } from '#storage';
import { COMPLETE, type SeenBy, seenByBoth, splitToolNames, type ToolNames } from '../observation.js';
import { SourceRow } from './source.entity.js';

/** The source of the rows that release 0.1.0 stored. */
export const EARLIER_ID = 1;
/** In a dry run, which creates no source, this stands for one that has no rows yet. */
const UNUSED_ID = 0;
const CACHED = 100_000;

/** Turns the sources of a write into the small numbers that rows hold, and back. */
@Injectable()
export class SourceRepository {
  private readonly idsByDigest = new LRUCache<string, number>({ max: CACHED });
  private readonly namesByIds = new LRUCache<string, SeenBy>({ max: CACHED });

  constructor(private readonly database: Database) {}

  /** The ID of the write's source in combination with each set of tool names. New ones are created. */
  async idsFor(
    { source: name, importId, dryRun }: Provenance,
    tools: ReadonlySet<ToolNames>,
    context: RequestContext,
  ): Promise<ReadonlyMap<ToolNames, number>> {
    const isImport = importId !== '';
    const digestOf = (names: ToolNames): string =>
      hash('sha256', `${name} ${isImport} ${names}`, 'base64url');
    const missing = [...tools]
      .map((names) => ({
        digest: digestOf(names),
        name,
        toolNames: splitToolNames(names),
        showsName: !names.startsWith(COMPLETE),
        isImport,
      }))
      .filter(({ digest }) => this.idsByDigest.get(digest) === undefined)
      // In one order everywhere, so that writers who create the same sources cannot deadlock.
      .sort((a, b) => (a.digest < b.digest ? -1 : 1));
    if (missing.length > 0) {
      const rows = await this.database.orm(context, async (orm) => {
        const sources = orm.getRepository(SourceRow);
        if (!dryRun)
          await sources
            .createQueryBuilder()
            .insert()
            .values(missing)
            .orIgnore()
            .updateEntity(false)
            .execute();
        return sources.findBy({ digest: Any(missing.map(({ digest }) => digest)) });
      });
      for (const { digest, id } of rows) this.idsByDigest.set(digest, id);
    }
    return new Map(
      tools.values().map((names) => [names, this.idsByDigest.get(digestOf(names)) ?? UNUSED_ID]),
    );
  }

  /** The names behind each value of a column that holds a source's ID, or an array of them. */
  async namesOf(columns: Iterable<string>, context: RequestContext): Promise<ReadonlyMap<string, SeenBy>> {
    const found = new Map<string, SeenBy>();
    const missing: string[] = [];
    for (const column of new Set(columns)) {
      const names = this.namesByIds.get(column);
      if (names) found.set(column, names);
      else missing.push(column);
    }
    if (missing.length === 0) return found;
    const rows = await this.database.orm(context, (orm) =>
      orm.findBy(SourceRow, { id: Any([...new Set(missing.flatMap(idsIn))]) }),
    );
    const byId = new Map(
      rows.map(({ id, name, toolNames, showsName }) => [id, showsName ? [name, ...toolNames] : toolNames]),
    );
    for (const column of missing) {
      const names = seenByBoth(
        [],
        idsIn(column).flatMap((id) => byId.get(id) ?? []),
      );
      this.namesByIds.set(column, names);
      found.set(column, names);
    }
    return found;
  }

  /** The IDs of the rows that this source wrote, or whose file named it. */
  async idsNamed(session: Session, name: string): Promise<number[]> {
    const rows = await session.orm.findBy(SourceRow, [{ name }, { toolNames: ArrayContains([name]) }]);
    return rows.map(({ id }) => id);
  }
}

function idsIn(column: string): number[] {
  return Array.from(column.matchAll(/\d+/g), Number);
}
