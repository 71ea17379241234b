import { Injectable } from '@nestjs/common';
import { MANUAL, provenanceFrom, RowTable, UndoLog } from '#provenance';
import { type RequestContext } from '#runtime';
import { Database, type Session } from '#storage';
import { DirectoryEdit } from '../directory-edit.js';
import { applyChange, type StoredTeam, type TeamChange } from '../team-change.js';
import type { Team } from '../team.js';
import { TeamRow } from './team.entity.js';

export interface Directory {
  /** In order of ID. */
  readonly teams: readonly Team[];
  /** In Unix seconds. It also serves as the version, because each change advances it by at least a second. */
  readonly modifiedAt: number;
}

export const TEAMS = new RowTable<{ id: string }, StoredTeam, TeamChange>({
  name: 'teams.teams',
  key: { id: 'text' },
  columns: { properties: 'json', source: 'text' },
  apply: applyChange,
});

// Every call runs this, so it skips TypeORM.
const VERSION = 'SELECT modified_at FROM teams.directory';

/** Stores the directory. It has only a few thousand teams, so each replica caches it whole and checks its version. */
@Injectable()
export class DirectoryRepository {
  private cached: Directory | undefined;

  constructor(
    private readonly database: Database,
    private readonly undoLog: UndoLog,
  ) {}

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
  edit<T>(
    context: RequestContext,
    change: (edit: DirectoryEdit) => T,
    provenance = provenanceFrom(undefined, MANUAL),
  ): Promise<T> {
    return this.database.transaction(context, async (session) => {
      const write = await this.undoLog.begin(session, provenance);
      const { teams } = await this.current(session, `${VERSION} FOR UPDATE`);
      const edit = new DirectoryEdit(teams, provenance.source);
      const result = change(edit);
      if ((await write.merge(TEAMS, '', edit.changes)).length > 0) await markModified(session);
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

export async function lockDirectory(session: Session): Promise<void> {
  await session.run(`${VERSION} FOR UPDATE`);
}

export async function markModified(session: Session): Promise<void> {
  await session.run(
    'UPDATE teams.directory SET modified_at = greatest(modified_at + 1, floor(extract(epoch FROM now())))',
  );
}
