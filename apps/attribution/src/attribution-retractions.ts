import { Injectable } from '@nestjs/common';
import type { UndoRequest } from '#contracts/provenance/v1/provenance';
import { contains, formatDate, parseAddress } from '#net';
import {
  type Counts,
  coversName,
  type Forgetting,
  type ForgetTarget,
  removeRows,
  Retractions,
  type UndoHost,
  UndoLog,
} from '#provenance';
import { Clock, type RequestContext } from '#runtime';
import { Database, type Session } from '#storage';
import { Refresher } from './derive/refresher.js';
import { COMPANIES, COMPANY_HISTORY, removeOnly } from './storage/company-log.js';
import { lockCompanies } from './storage/company.repository.js';
import { lockScans, RELEASE_CYCLES, type SightingRow, SIGHTINGS } from './storage/scan.repository.js';
import { eraseReversedChanges } from './storage/tree.repository.js';

const HOST: UndoHost = {
  tables: [COMPANIES, COMPANY_HISTORY, SIGHTINGS, RELEASE_CYCLES],
  async lock(session) {
    await lockCompanies(session);
    await lockScans(session);
  },
};

const OWNED = `($1 = '' OR customer = $1)`;

/**
 * Undoes and forgets companies and scans. Call it after the other stores, for data of any kind: it also computes the
 * trees again, and removes the history that the data left in them.
 */
@Injectable()
export class AttributionRetractions implements Retractions {
  constructor(
    private readonly database: Database,
    private readonly refresher: Refresher,
    private readonly undoLog: UndoLog,
    private readonly clock: Clock,
  ) {}

  async undo(request: UndoRequest, context: RequestContext): Promise<void> {
    await this.undoLog.undo(request, HOST, context);
    await this.followRetraction(request.startedAtMs, request.requestedAtMs, context);
  }

  async forget(
    { target, customer, dryRun, requestedAtMs }: Forgetting,
    context: RequestContext,
  ): Promise<Counts> {
    const counts = await this.database.transaction(context, (session) =>
      this.remove(session, target, customer, true),
    );
    if (dryRun) return counts;
    if (target.kind === 'source') await this.undoLog.undoSource(target.name, customer, HOST, context);
    await this.database.transaction(context, async (session) => {
      await HOST.lock(session, []);
      await this.remove(session, target, customer, false);
      await this.scrubUndoLog(session, target, customer || undefined);
    });
    await this.followRetraction(-Infinity, requestedAtMs, context);
    return counts;
  }

  private async remove(
    session: Session,
    target: ForgetTarget,
    customer: string,
    dryRun: boolean,
  ): Promise<Counts> {
    const scans = (condition: string, ...values: unknown[]): Promise<number> =>
      removeRows(
        session,
        `attribution.sightings WHERE ${OWNED} AND ${condition}`,
        [customer, ...values],
        dryRun,
      );
    if (target.kind === 'name')
      return { scans: await scans('host_key >= $2 AND host_key < $3', target.from, target.to) };
    if (target.kind === 'address') return { scans: await scans('address <<= $2::cidr', target.prefix.text) };
    if (target.kind === 'feed') return {};
    const values = [customer, target.name];
    const companies = await session.rows<[string]>(
      `SELECT guid FROM attribution.companies WHERE ${OWNED} AND source = $2`,
      values,
    );
    if (!dryRun) await removeOnly(session, companies.flat());
    return {
      companies: companies.length,
      scans: await scans('source = $2', target.name),
      release_cycles: await removeRows(
        session,
        `attribution.release_cycles WHERE $1 = '' AND source = $2`,
        values,
        dryRun,
      ),
    };
  }

  private async scrubUndoLog(
    session: Session,
    target: ForgetTarget,
    customer: string | undefined,
  ): Promise<void> {
    if (target.kind === 'source') {
      await this.undoLog.scrubSource(session, COMPANIES, target.name, customer);
      await this.undoLog.scrubSource(session, SIGHTINGS, target.name, customer);
      await this.undoLog.scrubSource(session, RELEASE_CYCLES, target.name, customer);
      return;
    }
    const isForgotten = ({ host_key: host, address }: SightingRow): boolean =>
      target.kind === 'name'
        ? host !== null && coversName(target, host)
        : target.kind === 'address' && address !== null && contains(target.prefix, parseAddress(address));
    await this.undoLog.scrub(session, SIGHTINGS, (row, partition) =>
      (customer ?? partition) === partition && isForgotten(row[2]!) ? undefined : row,
    );
  }

  private async followRetraction(
    sinceMs: number,
    requestedAtMs: number,
    context: RequestContext,
  ): Promise<void> {
    await this.refresher.refreshStale(context);
    await this.database.transaction(context, async (session) => {
      await lockCompanies(session);
      await eraseReversedChanges(session, sinceMs, requestedAtMs, formatDate(this.clock.seconds()));
    });
  }
}
