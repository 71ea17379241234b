import type { OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { Any, Raw } from 'typeorm';
import { Periodic, type RequestContext, withTimeout } from '#runtime';
import type { Database } from '#storage';
import { type Charge, Counters, type Reading, type Receipt, type Refund } from '../counting/counters.js';
import { Counter } from './counter.entity.js';

const SWEEP_PAUSE_MS = 60_000;

type Row = [place: string, granted: string, seconds: string, used: string, resetMs: string];

/** Counts in PostgreSQL, by its clock, so that replicas agree. */
export class PostgresCounters extends Counters implements OnModuleInit, OnModuleDestroy {
  private readonly sweeping = new Periodic('sweeping old counters', SWEEP_PAUSE_MS, () =>
    withTimeout(SWEEP_PAUSE_MS, (context) => this.sweep(context)),
  );

  constructor(private readonly database: Database) {
    super();
  }

  onModuleInit(): void {
    this.sweeping.start(0);
  }

  onModuleDestroy(): void {
    this.sweeping.stop();
  }

  async charge(charges: readonly Charge[], context: RequestContext): Promise<Receipt[]> {
    const rows = await this.database.frequentRows<Row>(
      'SELECT * FROM ratelimit.charge($1)',
      [JSON.stringify(charges)],
      context,
    );
    const byWindow = new Map(rows.map((row) => [`${row[0]} ${row[2]}`, row]));
    return charges.map(({ limits }, place) => {
      const windows = limits.map(({ seconds }) => byWindow.get(`${place} ${seconds}`)!);
      return {
        granted: Number(windows[0]?.[1]),
        windows: windows.map(([, , , used, resetMs]) => ({ used: Number(used), resetMs: Number(resetMs) })),
      };
    });
  }

  /** Locks the windows in the order that a charge does. */
  async refund({ subject, hits, ageMs }: Refund, context: RequestContext): Promise<void> {
    await this.database.rows(
      `UPDATE ratelimit.counters SET used = greatest(used - $2, 0) WHERE subject = $1 AND seconds IN (
         SELECT seconds FROM ratelimit.counters
         WHERE subject = $1 AND closes_at - make_interval(secs => seconds) <= now() - $3 * interval '1 ms'
         ORDER BY seconds FOR UPDATE)`,
      [subject, hits, ageMs],
      context,
    );
  }

  async read(subjects: readonly string[], context: RequestContext): Promise<Reading[]> {
    const where = { subject: Any(subjects), closesAt: Raw((column) => `${column} > now()`) };
    const counters = await this.database.orm(context, (manager) => manager.findBy(Counter, where));
    return counters.map(({ subject, seconds, used, hitAt }) => ({
      subject,
      seconds,
      used: Number(used),
      lastHitAt: Math.floor(hitAt.getTime() / 1000),
    }));
  }

  /** Skips rows that are being charged, so that neither waits for the other. */
  private async sweep(context: RequestContext): Promise<void> {
    await this.database.rows(
      `DELETE FROM ratelimit.counters WHERE (subject, seconds) IN (
         SELECT subject, seconds FROM ratelimit.counters WHERE closes_at < now() FOR UPDATE SKIP LOCKED)`,
      [],
      context,
    );
  }
}
