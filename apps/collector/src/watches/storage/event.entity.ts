import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Finding, WatchEvent } from '#contracts/collector/v1/watches';
import { asNumber } from '../../storage/columns.js';
import { StoredWatch } from './watch.entity.js';

/** Something that changed about a watch's target, with the state of its delivery. Times are in Unix seconds. */
@Entity('watch_events')
@Index('watch_events_watch_id_id_idx', ['watchId', 'id'])
@Index('watch_events_watch_id_next_attempt_at_id_idx', ['watchId', 'nextAttemptAt', 'id'], {
  where: 'next_attempt_at IS NOT NULL',
})
export class StoredEvent {
  @PrimaryColumn('bigint', {
    generated: 'identity',
    generatedIdentity: 'ALWAYS',
    primaryKeyConstraintName: 'watch_events_pkey',
    transformer: asNumber,
  })
  id!: number;

  @Column('text', { name: 'watch_id' })
  @ForeignKey(() => StoredWatch, { name: 'watch_events_watch_id_fkey', onDelete: 'CASCADE' })
  watchId!: string;

  @Column('bigint', { transformer: asNumber })
  at!: number;

  @Column('jsonb')
  finding!: Finding;

  @Column('integer', { default: 0 })
  attempts!: number;

  /** Null once the event is delivered or given up on, and for a watch without a webhook. */
  @Column('bigint', { name: 'next_attempt_at', nullable: true, transformer: asNumber })
  nextAttemptAt!: number | null;

  @Column('bigint', { name: 'delivered_at', nullable: true, transformer: asNumber })
  deliveredAt!: number | null;

  @Column('text', { name: 'last_error', default: '' })
  lastError!: string;
}

/** An event as the API gives it. */
export function describeEvent(event: StoredEvent, { target, webhookUrl }: StoredWatch): WatchEvent {
  const { id, watchId, at, finding, attempts, nextAttemptAt, deliveredAt, lastError } = event;
  const undelivered = nextAttemptAt === null ? 'failed' : 'pending';
  const delivery = {
    state: deliveredAt === null ? undelivered : 'delivered',
    attempts,
    nextAttemptAt: nextAttemptAt ?? 0,
    deliveredAt: deliveredAt ?? 0,
    lastError,
  };
  return { id, watchId, target, at, finding, delivery: webhookUrl === '' ? undefined : delivery };
}
