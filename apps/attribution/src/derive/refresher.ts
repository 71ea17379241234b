import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import pLimit from 'p-limit';
import { Kind } from '#contracts/attribution/v1/inventory';
import type { Scope } from '#contracts/tenancy/v1/tenancy';
import { formatDate } from '#net';
import { Clock, OpenRequest, Periodic, type RequestContext, withTimeout } from '#runtime';
import { Database, type Session } from '#storage';
import { subtreeOf } from '../companies/definition.js';
import { type InventoryItem, saveInventory } from '../storage/inventory.repository.js';
import { readCycles, scanVersion } from '../storage/scan.repository.js';
import { staleRoots, TreeRepository } from '../storage/tree.repository.js';
import { isActive } from '../values.js';
import { gatherEvidence } from './asset-evidence.js';
import { assetsOf } from './assets.js';
import { claimsOf } from './claims.js';
import { findingsOf } from './findings.js';
import { ratingOf } from './formulas.js';
import { type ActiveAttribution, addressesByCountry, Infrastructure } from './infrastructure.js';
import { LifeCycles } from './life-cycles.js';
import { reconcile } from './reconcile.js';
import { StoreClients } from './store-clients.js';

const POLL_PAUSE_MS = 1000;
const VERSION_TIMEOUT_MS = 10_000;
// While a store is written to constantly, every tree is always stale. Resting twice as long as a refresh took
// limits background refreshes to a third of the service's time.
const REST_FACTOR = 2;
const LONGEST_REST_MS = 30_000;

/**
 * Computes the attributions, assets, findings and ratings of each tree of companies. A tree stores the version of
 * its inputs: the other services' journal positions, the scan counter and the date. It is stale once any changes.
 */
@Injectable()
export class Refresher implements OnModuleInit, OnModuleDestroy {
  // Only two refreshes run at once, because each holds a connection and keeps a whole tree in memory.
  private readonly semaphore = pLimit(2);
  private readonly lifetime = new OpenRequest(Infinity);
  private readonly polling = new Periodic('following new data', POLL_PAUSE_MS, () =>
    this.refreshInBackground(),
  );

  constructor(
    private readonly database: Database,
    private readonly stores: StoreClients,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.polling.start();
  }

  onModuleDestroy(): void {
    this.polling.stop();
    this.lifetime.cancel();
  }

  async refresh(roots: readonly string[], context: RequestContext): Promise<void> {
    for (const root of roots) {
      await this.semaphore(() =>
        this.database.transaction(context, (session) => this.recompute(root, session, context)),
      );
    }
  }

  async refreshStale(context: RequestContext): Promise<void> {
    await this.refresh(await this.findStale(context), context);
  }

  private async refreshInBackground(): Promise<void> {
    for (const root of await withTimeout(VERSION_TIMEOUT_MS, (context) => this.findStale(context))) {
      const startedAt = performance.now();
      await this.refresh([root], this.lifetime);
      await sleep(Math.min((performance.now() - startedAt) * REST_FACTOR, LONGEST_REST_MS), undefined, {
        ref: false,
      });
    }
  }

  private findStale(context: RequestContext): Promise<string[]> {
    return this.database.transaction(context, (session) =>
      staleRoots(session, () => this.version(session, context)),
    );
  }

  private async version(session: Session, context: RequestContext): Promise<string> {
    return [
      await this.stores.version(context),
      await scanVersion(session),
      formatDate(this.clock.seconds()),
    ].join();
  }

  private async recompute(root: string, session: Session, context: RequestContext): Promise<void> {
    const tree = await TreeRepository.locked(session, root);
    const version = await this.version(session, context);
    if (!tree || tree.version === version) return;
    const now = this.clock.seconds();
    const today = formatDate(now);
    // Every key without a customer can see a company without one, so such a company uses public records only.
    const scope = { customer: tree.nodes[0]!.customer, everything: false };

    const attributions = await this.updateAttributions(tree, scope, today, context);
    const infrastructure = new Infrastructure(attributions);
    const evidence = await gatherEvidence(infrastructure, scope, this.stores, session, context);
    const assets = assetsOf(infrastructure, evidence, new LifeCycles(await readCycles(session), today));
    const findings = Map.groupBy(findingsOf(infrastructure, evidence, now), ({ asset }) => asset);

    for (const { guid } of tree.nodes) {
      const subtree = new Set(subtreeOf(guid, tree.nodes).map((node) => node.guid));
      const inventory = assets.flatMap((asset) => {
        const origin = asset.owners.find((owner) => subtree.has(owner));
        return origin ? [{ asset, origin, findings: findings.get(asset.asset) ?? [] }] : [];
      });
      const countries = addressesByCountry(
        attributions.filter(({ kind, company }) => kind === Kind.CIDR && subtree.has(company)),
      );
      await saveInventory(session, guid, inventory);
      await tree.saveSummary(guid, ratingOfInventory(inventory), countries, today);
    }
    await tree.markCurrent(version);
  }

  /** Brings each company's stored attributions up to date, and returns those that have not ended. */
  private async updateAttributions(
    tree: TreeRepository,
    scope: Scope,
    today: string,
    context: RequestContext,
  ): Promise<ActiveAttribution[]> {
    const active: ActiveAttribution[] = [];
    for (const { guid, seeds } of tree.nodes) {
      const stored = await tree.attributionsOf(guid);
      const { attributions, changes } = reconcile(
        stored,
        await claimsOf(seeds, scope, this.stores, context),
        today,
      );
      await tree.saveAttributions(guid, attributions, changes, today);
      for (const one of attributions) if (isActive(one, today)) active.push({ ...one, company: guid });
    }
    return active;
  }
}

/** Null until some asset has a finding or a scanned service, because an unchecked company is not a clean one. */
function ratingOfInventory(inventory: readonly InventoryItem[]): number | null {
  if (!inventory.some(({ asset, findings }) => findings.length > 0 || asset.services.length > 0)) return null;
  const rated = inventory.flatMap(({ findings }) => findings).filter(({ affectsRating }) => affectsRating);
  return ratingOf(
    rated.map(({ severity }) => severity),
    inventory.length,
  );
}
