import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { SourceRun } from '#contracts/collector/v1/sources';
import type { Definition, Validators } from '../definition.js';

/** A source's schedule and the outcome of its runs. A built-in source has no row until it is first used. */
@Entity('sources')
export class SourceState {
  @PrimaryColumn('text', { primaryKeyConstraintName: 'sources_pkey' })
  name!: string;

  /** Null for a built-in source, whose definition is the catalogue's. */
  @Column('jsonb', { nullable: true })
  definition: Definition | null = null;

  /** Replaces the definition's URL. */
  @Column('text', { nullable: true })
  url: string | null = null;

  @Column('boolean')
  enabled: boolean = false;

  /** Null while no run is wanted. It stays in the past until the run's outcome is saved. */
  @Column('timestamptz', { name: 'next_run_at', nullable: true })
  nextRunAt: Date | null = null;

  /** The server asked, with `Retry-After`, not to be called before this time. */
  @Column('timestamptz', { name: 'not_before', nullable: true })
  notBefore: Date | null = null;

  @Column('jsonb', { nullable: true })
  validators: Validators | null = null;

  @Column('integer')
  runs: number = 0;

  /** The number of failed runs since the last success. */
  @Column('integer')
  failures: number = 0;

  /** Stored as `json`, because it may quote the file, and `jsonb` refuses some characters. */
  @Column('json', { name: 'last_run', nullable: true })
  lastRun: SourceRun | null = null;

  /** Records accepted by the last run that imported anything. */
  @Column('integer')
  entries: number = 0;

  @Column('timestamptz', { name: 'as_of', nullable: true })
  asOf: Date | null = null;

  @Column('timestamptz', { name: 'last_success_at', nullable: true })
  lastSuccessAt: Date | null = null;

  @Column('timestamptz', { name: 'last_error_at', nullable: true })
  lastErrorAt: Date | null = null;

  @Column('text', { name: 'last_error', nullable: true })
  lastError: string | null = null;

  static unused(name: string): SourceState {
    return Object.assign(new SourceState(), { name });
  }
}
