import { Check, Column, Entity, PrimaryColumn } from 'typeorm';

export type RegistryTable = 'as_name' | 'registration' | 'party';

/** How many rows of one table came from one registry. Each merge updates it, since counting them is too slow. */
@Entity('registry_total')
export class RegistryTotalRow {
  @PrimaryColumn('text', { primaryKeyConstraintName: 'registry_total_pkey' })
  kind!: RegistryTable;

  /** Empty for AS names. */
  @PrimaryColumn('text', { primaryKeyConstraintName: 'registry_total_pkey' })
  registry!: string;

  @Column('bigint')
  entries!: string;

  /** The time of the newest of those rows, in Unix seconds. */
  @Column('bigint')
  at!: string;
}

/** Identifies the stored location database, whose content is in `location_part`. There is one row at most. */
@Entity('location_file')
@Check('location_file_singleton_check', 'singleton')
export class LocationFileRow {
  @PrimaryColumn('boolean', { default: true, primaryKeyConstraintName: 'location_file_pkey' })
  singleton!: boolean;

  /** The file's SHA-256, in hexadecimal. */
  @Column('text')
  digest!: string;

  @Column('text', { default: 'earlier' })
  source!: string;
}
