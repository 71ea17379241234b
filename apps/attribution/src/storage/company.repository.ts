import { Any, type Repository } from 'typeorm';
import type { Expiration } from '#contracts/attribution/v1/companies';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import type { LoggedWrite } from '#provenance';
import { Failure } from '#runtime';
import type { Session } from '#storage';
import type { CompanyNode } from '../companies/definition.js';
import type { TreeChange } from '../companies/tree-change.js';
import { USER_PROVIDED } from '../values.js';
import { logEdit, removeOnly } from './company-log.js';
import { CompanyRow } from './entities.js';
import { requireCompany, subtreeGuids, WRITE_LOCK } from './shared-sql.js';

export async function lockCompanies(session: Session): Promise<void> {
  await session.run(`SELECT pg_advisory_xact_lock(${WRITE_LOCK})`);
}

/**
 * Edits companies inside one transaction. It marks each changed tree as stale, so that the background refresh
 * repairs the tree if the caller's own refresh fails.
 */
export class CompanyRepository {
  private readonly companies: Repository<CompanyRow>;
  private readonly session: Session;

  private constructor(private readonly write: LoggedWrite) {
    this.session = write.session;
    this.companies = this.session.orm.getRepository(CompanyRow);
  }

  static async locked(write: LoggedWrite): Promise<CompanyRepository> {
    await lockCompanies(write.session);
    return new CompanyRepository(write);
  }

  nodesOf(customer: string): Promise<CompanyNode[]> {
    return this.companies.find({ where: { customer }, order: { sequence: 'ASC' } });
  }

  async customerOf(guid: string, scope: Scope | undefined): Promise<string> {
    return (await requireCompany(this.session, guid, scope)).customer;
  }

  /** Marks the tree that a company is in as stale, and returns the guid of its root. */
  async markTreeStale(guid: string, scope: Scope | undefined): Promise<string> {
    await requireCompany(this.session, guid, scope);
    const [row] = await this.session.rows<[string]>(
      `WITH RECURSIVE above AS (
         SELECT guid, parent FROM attribution.companies WHERE guid = $1
         UNION SELECT c.guid, c.parent FROM attribution.companies c JOIN above ON c.guid = above.parent)
       UPDATE attribution.companies SET version = NULL WHERE guid IN (SELECT guid FROM above WHERE parent IS NULL) RETURNING guid`,
      [guid],
    );
    return row![0];
  }

  async save(customer: string, { written, removed, roots }: TreeChange, today: string): Promise<void> {
    const { source, importId } = this.write.provenance;
    await logEdit(this.write, customer, written, removed);
    const saved = await this.session.run(
      `INSERT INTO attribution.companies AS known (guid, parent, customer, name, industry, seeds, added_date, source)
       SELECT guid, parent, customer, name, industry, seeds, $2, $3 FROM jsonb_populate_recordset(NULL::attribution.companies, $1)
       ON CONFLICT (guid) DO UPDATE SET (parent, name, industry, seeds) = (excluded.parent, excluded.name, excluded.industry, excluded.seeds),
         source = CASE WHEN $4 THEN excluded.source ELSE known.source END
       WHERE known.customer = excluded.customer`,
      [JSON.stringify(written), today, source, importId !== ''],
    );
    if (saved < written.length)
      throw new Failure('conflict', "a guid is already that of another customer's company");
    await removeOnly(this.session, removed);
    await this.companies.update({ guid: Any(roots) }, { version: null });
  }

  /** Removes a company and all below it. */
  async remove(guid: string): Promise<void> {
    const { customer } = await this.companies.findOneByOrFail({ guid });
    const subtree = (await this.session.rows<[string]>(subtreeGuids('$1::uuid'), [guid])).flat();
    await logEdit(this.write, customer, [], subtree);
    await removeOnly(this.session, subtree);
  }

  /** Sets an end date on a prefix or domain. Only one that the company supplied can be ended. */
  async expire({ company, infrastructure, endDate }: Expiration): Promise<void> {
    const sources = await this.session.rows<[string]>(
      'UPDATE attribution.attributions SET expired_on = $3 WHERE company = $1 AND value = $2 AND NOT withdrawn RETURNING source',
      [company, infrastructure, endDate],
    );
    if (sources.length === 0)
      throw new Failure('not_found', `${infrastructure} is not attributed to the company`);
    if (!sources.some(([source]) => source === USER_PROVIDED)) {
      throw new Failure(
        'forbidden',
        `${infrastructure} was not provided by the company, so only its evidence can end it`,
      );
    }
  }

  /** Sets an asset's tags and importance; undefined keeps the stored value. Returns false if there is no such asset. */
  async annotate(
    company: string,
    asset: string,
    tags: readonly string[] | undefined,
    importance: string | undefined,
  ): Promise<boolean> {
    const written = await this.session.run(
      `INSERT INTO attribution.annotations AS known
       SELECT origin, asset, coalesce($3::text[], '{}'), nullif($4::text, '') FROM attribution.assets WHERE company = $1 AND asset = $2
       ON CONFLICT (origin, asset) DO UPDATE
       SET own_tags = coalesce($3, known.own_tags), override = nullif(coalesce($4, known.override), '')`,
      [company, asset, tags, importance],
    );
    return written > 0;
  }
}
