import { Check, Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { ReleaseCycle } from '#contracts/attribution/v1/companies';
import type { CompanyNode, Seeds } from '../companies/definition.js';

/** A company as an admin defined it, and the summary that the last refresh computed. Dates are YYYY-MM-DD. */
@Entity('companies')
export class CompanyRow implements CompanyNode {
  @PrimaryColumn('uuid', { primaryKeyConstraintName: 'companies_pkey' })
  guid!: string;

  /** Null for the root of a tree. */
  @Column('uuid', { nullable: true })
  @Index('companies_parent_idx')
  @ForeignKey(() => CompanyRow, {
    name: 'companies_parent_fkey',
    onDelete: 'CASCADE',
    deferrable: 'INITIALLY DEFERRED',
  })
  parent!: string | null;

  /** Orders companies by when they were added. */
  @Column({ type: 'bigint', name: 'place', generated: 'identity', generatedIdentity: 'ALWAYS' })
  sequence!: string;

  /** Empty for none. */
  @Column('text')
  customer!: string;

  @Column('text')
  name!: string;

  @Column('text')
  industry!: string;

  @Column('jsonb')
  seeds!: Seeds;

  @Column('date', { name: 'added_date' })
  addedDate!: string;

  /** The source of the import that last defined it. */
  @Column('text')
  source!: string;

  /** On a root: the version of the inputs from which its tree was computed. Null once the tree has been edited. */
  @Column('text', { nullable: true })
  version!: string | null;

  @Column('integer', { nullable: true })
  rating!: number | null;

  @Column('date', { name: 'rating_date', nullable: true })
  ratingDate!: string | null;

  @Column('bigint', { name: 'network_size_v4', default: 0 })
  networkSizeV4!: string;

  /** The number of IPv4 addresses by country code. The empty code counts those of no known country. */
  @Column('jsonb', { default: {} })
  countries!: Record<string, number>;
}

/** A company's rating on one day. */
@Entity('ratings')
export class RatingRow {
  @PrimaryColumn('uuid', { primaryKeyConstraintName: 'ratings_pkey' })
  @ForeignKey(() => CompanyRow, { name: 'ratings_company_fkey', onDelete: 'CASCADE' })
  company!: string;

  @PrimaryColumn('date', { primaryKeyConstraintName: 'ratings_pkey' })
  date!: string;

  @Column('integer')
  rating!: number;
}

/** When support ends for one release cycle of a product. */
@Entity('release_cycles')
export class ReleaseCycleRow implements ReleaseCycle {
  @PrimaryColumn('text', { primaryKeyConstraintName: 'release_cycles_pkey' })
  product!: string;

  @PrimaryColumn('text', { primaryKeyConstraintName: 'release_cycles_pkey' })
  cycle!: string;

  /** Empty when no date is known. */
  @Column('text', { name: 'end_of_life' })
  endOfLife!: string;

  @Column('boolean')
  ended!: boolean;

  @Column('text')
  source!: string;
}

/** The one row that counts imported scans, so that a new scan makes every tree stale. */
@Entity('scan_version')
@Check('scan_version_singleton_check', 'singleton')
export class ScanVersionRow {
  @PrimaryColumn('boolean', { default: true, primaryKeyConstraintName: 'scan_version_pkey' })
  singleton!: boolean;

  @Column('bigint')
  version!: string;
}
