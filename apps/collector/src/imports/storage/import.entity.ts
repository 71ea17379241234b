import { Column, Entity, Index, PrimaryColumn, Unique } from 'typeorm';
import type { Tlp } from '#contracts/tenancy/v1/tenancy';
import { asNumber } from '../../storage/columns.js';

export type State = 'running' | 'done' | 'failed' | 'undoing' | 'undone' | 'forgotten' | 'stream';

/** One import. Its proto message says what most columns mean. Times are in Unix seconds unless named otherwise. */
@Entity('imports')
@Unique('imports_number_key', ['number'])
@Index('imports_by_state', ['state'])
@Index('imports_by_source', ['source', 'number'])
export class StoredImport {
  @PrimaryColumn('text', { primaryKeyConstraintName: 'imports_pkey' })
  id!: string;

  /** Orders imports by when they began. */
  @Column({ type: 'bigint', generated: 'identity', generatedIdentity: 'ALWAYS', transformer: asNumber })
  number!: number;

  @Column('text')
  file!: string;

  @Column('text')
  format!: string;

  @Column('text')
  source!: string;

  /** The feed that it is a snapshot of. Empty for other data. */
  @Column('text')
  feed!: string;

  @Column('text', { name: 'key_id' })
  keyId!: string;

  @Column('text')
  customer!: string;

  @Column('smallint')
  tlp!: Tlp;

  @Column('text')
  state!: State;

  @Column('bigint', { name: 'started_at_ms', transformer: asNumber })
  startedAtMs!: number;

  @Column('bigint', { name: 'finished_at', transformer: asNumber })
  finishedAt!: number;

  @Column('bigint', { name: 'undo_until', transformer: asNumber })
  undoUntil!: number;

  @Column('bigint', { name: 'undo_requested_at_ms', transformer: asNumber })
  undoRequestedAtMs!: number;

  /** When the collector that is running or undoing it last said so. */
  @Column('bigint', { name: 'alive_at', transformer: asNumber })
  aliveAt!: number;

  @Column('bigint', { transformer: asNumber })
  accepted!: number;

  @Column('bigint', { transformer: asNumber })
  skipped!: number;

  @Column('bigint', { transformer: asNumber })
  added!: number;

  @Column('bigint', { transformer: asNumber })
  retired!: number;

  @Column('text')
  error!: string;

  @Column('text')
  replaces!: string;

  /** How many DNS observations it had. */
  @Column('bigint', { transformer: asNumber })
  observations!: number;

  /** A sample of their fingerprints, kept while it can be undone. */
  @Column('integer', { array: true, select: false })
  sketch!: number[];
}
