import { Injectable } from '@nestjs/common';
import type { UndoRequest } from '#contracts/provenance/v1/provenance';
import { type Counts, type Forgetting, Retractions, type UndoHost, UndoLog } from '#provenance';
import type { RequestContext } from '#runtime';
import { Database } from '#storage';
import { lockDirectory, markModified, TEAMS } from './storage/directory.repository.js';
import { TeamRow } from './storage/team.entity.js';

const HOST: UndoHost = { tables: [TEAMS], lock: lockDirectory, afterRestoring: markModified };

/** Undoes imports of teams, and forgets their sources. */
@Injectable()
export class TeamRetractions implements Retractions {
  constructor(
    private readonly database: Database,
    private readonly undoLog: UndoLog,
  ) {}

  undo(request: UndoRequest, context: RequestContext): Promise<void> {
    return this.undoLog.undo(request, HOST, context);
  }

  async forget({ target, customer, dryRun }: Forgetting, context: RequestContext): Promise<Counts> {
    if (customer !== '' || target.kind !== 'source') return {};
    const { name: source } = target;
    const teams = await this.database.orm(context, (orm) => orm.countBy(TeamRow, { source }));
    if (dryRun) return { teams };
    await this.undoLog.undoSource(source, '', HOST, context);
    await this.database.transaction(context, async (session) => {
      await lockDirectory(session);
      const { affected } = await session.orm.delete(TeamRow, { source });
      await this.undoLog.scrubSource(session, TEAMS, source);
      if (affected) await markModified(session);
    });
    return { teams };
  }
}
