import { Column, Entity, PrimaryColumn } from 'typeorm';
import { type Owner, type Scope, Tlp } from '#contracts/tenancy/v1/tenancy';
import { ownerFrom } from '#tenancy';
import { asNumber } from '../../storage/columns.js';

/** A watch on a domain or a prefix. Times are in Unix seconds. */
@Entity('watches')
export class StoredWatch {
  @PrimaryColumn('text', { primaryKeyConstraintName: 'watches_pkey' })
  id!: string;

  @Column('text')
  kind!: 'domain' | 'prefix';

  @Column('text')
  target!: string;

  /** Empty if there is no customer. The watch then belongs to its key. */
  @Column('text')
  customer!: string;

  @Column('text', { name: 'key_id' })
  keyId!: string;

  @Column('boolean', { name: 'sees_everything' })
  seesEverything!: boolean;

  @Column('integer', { name: 'interval_seconds' })
  intervalSeconds!: number;

  /** Empty if there is no webhook. */
  @Column('text', { name: 'webhook_url' })
  webhookUrl!: string;

  @Column('text', { name: 'webhook_secret' })
  webhookSecret!: string;

  @Column('bigint', { name: 'created_at', transformer: asNumber })
  createdAt!: number;

  @Column('bigint', { name: 'next_run_at', transformer: asNumber })
  nextRunAt!: number;

  @Column('bigint', { name: 'last_run_at', default: 0, transformer: asNumber })
  lastRunAt!: number;

  @Column('text', { name: 'last_error', default: '' })
  lastError!: string;

  /** The last entry handled in the journal of subdomains. */
  @Column('bigint', { name: 'names_position', transformer: asNumber })
  namesPosition!: number;

  /** The last entry handled in the journal of reputation. */
  @Column('bigint', { name: 'listings_position', transformer: asNumber })
  listingsPosition!: number;

  /** When `listingsPosition` last moved. */
  @Column('bigint', { name: 'listings_followed_at', transformer: asNumber })
  listingsFollowedAt!: number;
}

/** What a watch may see: the same as the key that made it. */
export function scopeOf({ customer, seesEverything }: StoredWatch): Scope {
  return { customer, everything: seesEverything };
}

/** The owner of the names that a watch discovers. A customer's are amber, so that nobody learns what it watches. */
export function ownerOf({ customer }: StoredWatch): Owner {
  return ownerFrom({ customer, tlp: Tlp.UNSPECIFIED });
}
