import { hash } from 'node:crypto';
import { chunksOf } from '#runtime';
import type { Session } from '#storage';
import type { DerivedAsset } from '../derive/assets.js';
import type { DerivedFinding } from '../derive/findings.js';
import { importanceCategoryOf } from '../derive/formulas.js';

const ROWS_WORTH_ANALYSING = 5000;

/** An asset in one company's inventory. */
export interface InventoryItem {
  readonly asset: DerivedAsset;
  /** The guid of the company itself, or of the subsidiary that the asset comes from. */
  readonly origin: string;
  readonly findings: readonly DerivedFinding[];
}

/** Replaces a company's stored assets and findings, writing only those that differ. */
export async function saveInventory(
  session: Session,
  company: string,
  inventory: readonly InventoryItem[],
): Promise<void> {
  const stored = new Map(
    await session.rows<[string, string]>('SELECT asset, digest FROM attribution.assets WHERE company = $1', [
      company,
    ]),
  );
  const changed = inventory
    .map(rowOf)
    .filter(({ asset, digest }) => !(stored.get(asset) === digest && stored.delete(asset)));
  await session.run('DELETE FROM attribution.assets WHERE company = $1 AND asset = ANY($2)', [
    company,
    [...stored.keys()],
  ]);
  for (const rows of chunksOf(changed)) {
    await session.run(
      `INSERT INTO attribution.assets SELECT * FROM json_populate_recordset(NULL::attribution.assets, $1)`,
      [JSON.stringify(rows.map((row) => ({ ...row, company })))],
    );
  }
  await saveFindings(
    session,
    company,
    inventory.flatMap(({ findings }) => findings),
  );
  if (changed.length >= ROWS_WORTH_ANALYSING)
    await session.run('ANALYZE (SKIP_LOCKED) attribution.assets, attribution.findings');
}

/** An existing finding is updated in place, so that it keeps its position and new ones sort last. */
async function saveFindings(
  session: Session,
  company: string,
  findings: readonly DerivedFinding[],
): Promise<void> {
  await session.run('DELETE FROM attribution.findings WHERE company = $1 AND id <> ALL($2)', [
    company,
    findings.map(({ id }) => id),
  ]);
  for (const batch of chunksOf(findings.toSorted((a, b) => a.firstSeen.localeCompare(b.firstSeen)))) {
    await session.run(
      `INSERT INTO attribution.findings AS known (company, id, asset, finding)
       SELECT $1, value ->> 'id', value ->> 'asset', value FROM jsonb_array_elements($2)
       ON CONFLICT (company, id) DO UPDATE SET finding = excluded.finding WHERE known.finding <> excluded.finding`,
      [company, JSON.stringify(batch)],
    );
  }
}

function rowOf({ asset, origin, findings }: InventoryItem): { asset: string; digest: string } {
  const bySeverity = Map.groupBy(findings, ({ severityCategory }) => severityCategory);
  const row = {
    asset: asset.asset,
    origin,
    is_ip: asset.isIp,
    addresses: asset.addresses,
    country_code: asset.countryCode,
    host_guid: asset.hostedBy?.guid,
    host_name: asset.hostedBy?.name,
    latitude: asset.latitude,
    longitude: asset.longitude,
    importance: asset.importance,
    category: importanceCategoryOf(asset.importance),
    services: asset.services,
    products: asset.products,
    findings: Object.fromEntries(Array.from(bySeverity, ([category, found]) => [category, found.length])),
    total: findings.length,
    tags: asset.tags,
  };
  return { ...row, digest: hash('sha256', JSON.stringify(row), 'base64url').slice(0, 16) };
}
