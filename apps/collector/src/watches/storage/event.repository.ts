import { Injectable } from '@nestjs/common';
import type { Finding, WatchEvent } from '#contracts/collector/v1/watches';
import type { RequestContext } from '#runtime';
import { Database } from '#storage';

const COLUMNS = `e.id, w.id, w.target, e.at, e.finding, w.webhook_url,
                 e.attempts, e.next_attempt_at, e.delivered_at, e.last_error`;

type Row = [
  id: string,
  watchId: string,
  target: string,
  at: string,
  finding: string,
  webhook: string,
  attempts: string,
  nextAttemptAt: string | null,
  deliveredAt: string | null,
  lastError: string,
];

@Injectable()
export class EventRepository {
  constructor(private readonly database: Database) {}

  async list(
    watchIds: readonly string[],
    after: number,
    limit: number,
    context: RequestContext,
  ): Promise<WatchEvent[]> {
    const rows = await this.database.rows<Row>(
      `SELECT ${COLUMNS} FROM collector.watch_events e JOIN collector.watches w ON w.id = e.watch_id
       WHERE e.watch_id = ANY($1) AND e.id > $2 ORDER BY e.id LIMIT $3`,
      [watchIds, after, limit],
      context,
    );
    return rows.map(eventOf);
  }

  /** The watches that have a delivery due. */
  async waiting(now: number, context: RequestContext): Promise<string[]> {
    const rows = await this.database.rows<[string]>(
      'SELECT DISTINCT watch_id FROM collector.watch_events WHERE next_attempt_at <= $1',
      [now],
      context,
    );
    return rows.flat();
  }

  /** Takes a watch's next due event. If the taker dies, it falls due again at `until`. */
  async claim(
    watchId: string,
    now: number,
    until: number,
    context: RequestContext,
  ): Promise<WatchEvent | undefined> {
    const [row] = await this.database.rows<Row>(
      `UPDATE collector.watch_events e SET attempts = attempts + 1, next_attempt_at = $3
       FROM collector.watches w
       WHERE w.id = e.watch_id AND e.id = (
         SELECT id FROM collector.watch_events WHERE watch_id = $1 AND next_attempt_at <= $2
         ORDER BY next_attempt_at, id LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING ${COLUMNS}`,
      [watchId, now, until],
      context,
    );
    return row && eventOf(row);
  }

  async markDelivered(id: number, at: number, context: RequestContext): Promise<void> {
    await this.database.rows(
      `UPDATE collector.watch_events SET delivered_at = $2, next_attempt_at = NULL, last_error = '' WHERE id = $1`,
      [id, at],
      context,
    );
  }

  /** A `retryAt` of null gives up. */
  async markFailed(
    id: number,
    error: string,
    retryAt: number | null,
    context: RequestContext,
  ): Promise<void> {
    await this.database.rows(
      'UPDATE collector.watch_events SET last_error = $2, next_attempt_at = $3 WHERE id = $1 AND delivered_at IS NULL',
      [id, error, retryAt],
      context,
    );
  }
}

function eventOf([
  id,
  watchId,
  target,
  at,
  finding,
  webhook,
  attempts,
  next,
  delivered,
  lastError,
]: Row): WatchEvent {
  const undelivered = next ? 'pending' : 'failed';
  const delivery = {
    state: delivered ? 'delivered' : undelivered,
    attempts: Number(attempts),
    nextAttemptAt: Number(next),
    deliveredAt: Number(delivered),
    lastError,
  };
  return {
    id: Number(id),
    watchId,
    target,
    at: Number(at),
    finding: JSON.parse(finding) as Finding,
    delivery: webhook === '' ? undefined : delivery,
  };
}
