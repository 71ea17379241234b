import { Injectable } from '@nestjs/common';
import pLimit from 'p-limit';
import type { Holder, MergeRegistryRequest } from '#contracts/enrichment/v1/enrichment';
import { ancestryOf, type DomainName, keyOf, nameOf, parseOrganisationKey } from '#net';
import { provenanceFrom, UndoLog } from '#provenance';
import { Clock, parseEach, type RequestContext, whileWanted } from '#runtime';
import type { JournalEntry } from '#snapshots';
import { Database, Journal } from '#storage';
import { PollingCache } from '../polling-cache.js';
import {
  findAsHolder,
  findDomainHolder,
  findHoldersNamed,
  findNetworkHolders,
} from '../storage/holder-queries.js';
import {
  mergeBatch,
  readAsNames,
  readTotals,
  REGISTRY,
  type RegistryTotal,
} from '../storage/registry.repository.js';
import type { LookupSubject } from '../subject.js';
import { batchFrom } from './batch.js';

/** The registrations of networks, AS numbers and domains. Only AS names and the totals are cached in memory. */
@Injectable()
export class Registry extends PollingCache {
  totals: readonly RegistryTotal[] = [];
  // Writes beyond these queue here, where they hold no connection.
  private readonly semaphore = pLimit(2);
  private asNames = new Map<number, string>();
  private position = 0;

  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly undoLog: UndoLog,
    private readonly clock: Clock,
  ) {
    super('the registry');
  }

  nameOf(asn: number): string | undefined {
    return this.asNames.get(asn);
  }

  /** Each subject's narrowest registration. One without an abuse mailbox takes that of the nearest wider one. */
  async holdersOf(
    subjects: readonly LookupSubject[],
    context: RequestContext,
  ): Promise<(Holder | undefined)[]> {
    const holders: (Holder | undefined)[] = [];
    if (!this.totals.some(({ kind }) => kind === 'registration')) return holders;
    const prefixes = subjects.map(({ prefix }) => prefix);
    for (const { holder, indexes } of await findNetworkHolders(this.database, prefixes, context)) {
      for (const index of indexes) {
        const narrower = holders[index];
        if (!narrower) holders[index] = holder;
        else if (narrower.abuseEmail === '') holders[index] = { ...narrower, abuseEmail: holder.abuseEmail };
      }
    }
    return holders;
  }

  holderOfAs(asn: number, context: RequestContext): Promise<Holder | undefined> {
    return findAsHolder(this.database, asn, context);
  }

  holderOfName(name: DomainName, context: RequestContext): Promise<Holder | undefined> {
    return findDomainHolder(this.database, ancestryOf(keyOf(name)).map(nameOf), context);
  }

  async *registeredTo(
    names: readonly string[],
    context: RequestContext,
  ): AsyncGenerator<{ holders: Holder[] }> {
    const keys = parseEach('holders', names, parseOrganisationKey);
    for await (const holders of findHoldersNamed(this.database, keys, context)) yield { holders };
  }

  /** Stores a batch, and returns how many rows were new once this replica's lookups see them. */
  async merge(request: MergeRegistryRequest, context: RequestContext): Promise<number> {
    const batch = batchFrom(request, this.clock.seconds());
    const provenance = provenanceFrom(request.provenance);
    const storing = this.semaphore(() =>
      this.database.transaction(context, async (session) => {
        const write = await this.undoLog.begin(session, provenance);
        await this.journal.lock(session);
        const count = await mergeBatch(write, batch);
        await this.journal.append(session, { source: REGISTRY, at: batch.at, families: [] });
        return count;
      }),
    );
    const added = await whileWanted(storing, context);
    await whileWanted(this.refresh(), context);
    return added;
  }

  protected async readChanges(context: RequestContext): Promise<void> {
    const { position } = await this.journal.head(context);
    if (position === this.position) return;
    for await (const [asn, name] of readAsNames(this.database, this.position, context))
      this.asNames.set(asn, name);
    this.totals = await readTotals(this.database, context);
    // Rows that were undone or forgotten show only in the total.
    if (this.asNames.size > (this.totals.find(({ kind }) => kind === 'as_name')?.entries ?? 0))
      this.asNames = new Map(await Array.fromAsync(readAsNames(this.database, 0, context)));
    this.position = position;
  }
}
