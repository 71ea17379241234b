import { type EntityManager, MoreThanOrEqual } from 'typeorm';
import { Finding } from '#contracts/collector/v1/watches';
import { chunksOf } from '#runtime';
import { StoredEvent } from './event.entity.js';

/** A name with one of its addresses. An empty address stands for the name itself. */
export interface NameAddress {
  readonly name: string;
  readonly address: string;
}

/**
 * A feed's entry, `prefix`, that a watch knows of. For a domain watch, `address` is the address that the entry
 * covers. For a prefix watch, it repeats `prefix`.
 */
export interface KnownListing {
  readonly feed: string;
  readonly address: string;
  readonly prefix: string;
}

type FindingType = 'new_subdomain' | 'changed_address' | 'new_name' | 'new_listing';

/**
 * The names and listings that one watch already knows, and the events that it is about to record. It lives within a
 * transaction that has locked the watch. Its statements work on whole sets of rows, so they are plain SQL.
 */
export class WatchState {
  /** `findings` is undefined while a new watch takes its baseline, which records no events. */
  constructor(
    private readonly orm: EntityManager,
    private readonly watchId: string,
    private readonly findings: Finding[] | undefined,
  ) {}

  get isBaseline(): boolean {
    return this.findings === undefined;
  }

  addEvent(type: FindingType, details: Partial<Finding>): void {
    this.findings?.push(Finding.create({ ...details, type }));
  }

  /** Stores the pairs, and returns those that were not known before. */
  addNames(pairs: readonly NameAddress[]): Promise<NameAddress[]> {
    return this.orm.query(
      `INSERT INTO collector.watch_names SELECT $1, * FROM unnest($2::text[], $3::text[])
       ON CONFLICT DO NOTHING RETURNING name, address`,
      [this.watchId, pairs.map(({ name }) => name), pairs.map(({ address }) => address)],
    );
  }

  names(): Promise<NameAddress[]> {
    return this.orm.query('SELECT name, address FROM collector.watch_names WHERE watch_id = $1', [
      this.watchId,
    ]);
  }

  async removeNames(pairs: readonly NameAddress[]): Promise<void> {
    await this.orm.query(
      `DELETE FROM collector.watch_names
       WHERE watch_id = $1 AND (name, address) IN (SELECT * FROM unnest($2::text[], $3::text[]))`,
      [this.watchId, pairs.map(({ name }) => name), pairs.map(({ address }) => address)],
    );
  }

  /** The events that have been recorded since a time. */
  events(since: number): Promise<StoredEvent[]> {
    return this.orm.findBy(StoredEvent, { watchId: this.watchId, at: MoreThanOrEqual(since) });
  }

  /** Corrects a recorded event, or with no finding removes it. */
  async correctEvent(id: number, finding: Finding | undefined): Promise<void> {
    await (finding
      ? this.orm.update(StoredEvent, { id }, { finding })
      : this.orm.delete(StoredEvent, { id }));
  }

  /** Stores the listings. Returns one for each address that its feed was not known to list before, under any prefix. */
  addListings(listings: readonly KnownListing[]): Promise<KnownListing[]> {
    return this.orm.query(
      `WITH added AS (
         INSERT INTO collector.watch_listings SELECT $1, * FROM unnest($2::text[], $3::text[], $4::text[])
         ON CONFLICT DO NOTHING RETURNING *)
       SELECT DISTINCT ON (feed, address) feed, address, prefix FROM added l
       WHERE NOT EXISTS (SELECT FROM collector.watch_listings known
                         WHERE (known.watch_id, known.feed, known.address) = (l.watch_id, l.feed, l.address))`,
      [this.watchId, ...columnsOf(listings)],
    );
  }

  listings(): Promise<KnownListing[]> {
    return this.orm.query('SELECT feed, address, prefix FROM collector.watch_listings WHERE watch_id = $1', [
      this.watchId,
    ]);
  }

  async removeListings(listings: readonly KnownListing[]): Promise<void> {
    await this.orm.query(
      `DELETE FROM collector.watch_listings
       WHERE watch_id = $1 AND (feed, address, prefix) IN (SELECT * FROM unnest($2::text[], $3::text[], $4::text[]))`,
      [this.watchId, ...columnsOf(listings)],
    );
  }

  /**
   * Call this just before the commit. The lock makes event IDs follow the order of commits, so that a reader's
   * cursor skips none.
   */
  async recordEvents(at: number, hasWebhook: boolean): Promise<void> {
    if (!this.findings?.length) return;
    await this.orm.query(`SELECT pg_advisory_xact_lock(hashtext('collector.watch_events'))`);
    for (const findings of chunksOf(this.findings)) {
      await this.orm.query(
        `INSERT INTO collector.watch_events (watch_id, at, next_attempt_at, finding)
         SELECT $1, $2, $3, jsonb_array_elements($4)`,
        [this.watchId, at, hasWebhook ? at : null, JSON.stringify(findings)],
      );
    }
  }
}

function columnsOf(listings: readonly KnownListing[]): string[][] {
  return (['feed', 'address', 'prefix'] as const).map((key) => listings.map((listing) => listing[key]));
}
