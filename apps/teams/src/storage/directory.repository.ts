import { Injectable } from '@nestjs/common';
import type { Properties } from '#global-irt';
import type { RequestContext } from '#runtime';
import { columnsOf, Database, type Session } from '#storage';
import { DirectoryEdit } from '../directory-edit.js';
import type { Team } from '../team.js';

export interface Directory {
  /** In order of ID. */
  readonly teams: readonly Team[];
  /** In Unix seconds. It also serves as the version, because each change advances it by at least a second. */
  readonly modifiedAt: number;
}

const VERSION = 'SELECT modified_at FROM teams.directory';

/** Stores the directory. It has only a few thousand teams, so each replica caches it whole and checks its version. */
@Injectable()
export class DirectoryRepository {
  private cached: Directory | undefined;

  constructor(private readonly database: Database) {}

  async read(context: RequestContext): Promise<Directory> {
    const [row] = await this.database.rows<[string]>(VERSION, [], context);
    if (this.cached?.modifiedAt === Number(row?.[0])) return this.cached;
    return this.database.transaction(
      context,
      (session) => this.current(session, VERSION),
      'ISOLATION LEVEL REPEATABLE READ',
    );
  }

  /** Applies changes while holding the directory's row lock. If nothing changes, `modifiedAt` stays as it is. */
  edit<T>(context: RequestContext, change: (edit: DirectoryEdit) => T): Promise<T> {
    return this.database.transaction(context, async (session) => {
      const edit = new DirectoryEdit((await this.current(session, `${VERSION} FOR UPDATE`)).teams);
      const result = change(edit);
      if (edit.changes.size > 0) await save(session, edit);
      return result;
    });
  }

  private async current(session: Session, versionSql: string): Promise<Directory> {
    const modifiedAt = Number((await session.rows<[string]>(versionSql))[0]?.[0]);
    if (this.cached?.modifiedAt === modifiedAt) return this.cached;
    const rows = await session.rows<[string, string]>('SELECT id, properties FROM teams.teams ORDER BY id');
    return (this.cached = {
      modifiedAt,
      teams: rows.map(([id, json]) => ({ id, properties: JSON.parse(json) as Properties })),
    });
  }
}

async function save(session: Session, { changes }: DirectoryEdit): Promise<void> {
  await session.run('DELETE FROM teams.teams WHERE id = ANY($1)', [[...changes.keys()]]);
  const rows = [...changes.values()].flatMap((team) =>
    team ? [[team.id, JSON.stringify(team.properties)]] : [],
  );
  if (rows.length > 0)
    await session.run(
      'INSERT INTO teams.teams SELECT * FROM unnest($1::text[], $2::json[])',
      columnsOf(rows),
    );
  await session.run(
    'UPDATE teams.directory SET modified_at = greatest(modified_at + 1, floor(extract(epoch FROM now())))',
  );
}
