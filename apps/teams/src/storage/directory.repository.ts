import { Injectable } from '@nestjs/common';
import { Any } from 'typeorm';
import { chunksOf, type RequestContext } from '#runtime';
import { Database, type Session } from '#storage';
import { DirectoryEdit } from '../directory-edit.js';
import type { Team } from '../team.js';
import { TeamRow } from './team.entity.js';

export interface Directory {
  /** In order of ID. */
  readonly teams: readonly Team[];
  /** In Unix seconds. It also serves as the version, because each change advances it by at least a second. */
  readonly modifiedAt: number;
}

// Every call runs this, so it skips TypeORM.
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
    const teams = await session.orm.getRepository(TeamRow).find({ order: { id: 'ASC' } });
    return (this.cached = { modifiedAt, teams });
  }
}

async function save(session: Session, { changes }: DirectoryEdit): Promise<void> {
  const repository = session.orm.getRepository(TeamRow);
  await repository.delete({ id: Any([...changes.keys()]) });
  for (const teams of chunksOf(changes.values().filter((team) => team !== undefined)))
    await repository.insert(teams);
  await session.run(
    'UPDATE teams.directory SET modified_at = greatest(modified_at + 1, floor(extract(epoch FROM now())))',
  );
}
