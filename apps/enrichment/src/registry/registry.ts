import { Injectable } from '@nestjs/common';
import type { Holder, MergeRegistryRequest } from '#contracts/enrichment/v1/enrichment';
import { type DomainName, keyOf, lineageOf, nameOf, parseOrganisationKey } from '#net';
import { Clock, parseEach, type RequestContext, whileWanted } from '#runtime';
import type { JournalEntry } from '#snapshots';
import { Database, Journal } from '#storage';
import { Follower } from '../follower.js';
import {
  findAsHolder,
  findDomainHolder,
  findHoldersNamed,
  findNetworkHolders,
} from '../storage/find-holders.js';
import { mergeStatement, readAsNames, readTotals, type Total } from '../storage/registry-tables.js';
import type { Subject } from '../subject.js';
import { statementFrom } from './statement.js';

/** What registries say of networks, AS numbers and domains. Only the names of AS numbers are held in memory. */
@Injectable()
export class Registry extends Follower {
  totals: readonly Total[] = [];
  private readonly asNames = new Map<number, string>();
  private position = 0;

  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly clock: Clock,
  ) {
    super('the registry');
  }

  nameOf(asn: number): string | undefined {
    return this.asNames.get(asn);
  }

  /** From each subject's narrowest registration, with the nearest abuse mailbox. */
  async holdersOf(subjects: readonly Subject[], context: RequestContext): Promise<(Holder | undefined)[]> {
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
    return findDomainHolder(this.database, lineageOf(keyOf(name)).map(nameOf), context);
  }

  async *registeredTo(
    names: readonly string[],
    context: RequestContext,
  ): AsyncGenerator<{ holders: Holder[] }> {
    const keys = parseEach('holders', names, parseOrganisationKey);
    for await (const holders of findHoldersNamed(this.database, keys, context)) yield { holders };
  }

  /** Returns how many things were new, once this replica serves them. */
  async merge(request: MergeRegistryRequest, context: RequestContext): Promise<number> {
    const statement = statementFrom(request, this.clock.seconds());
    const added = await this.journal.write(context, async (session) => ({
      entry: { source: 'registry', at: statement.at, families: [] },
      result: await mergeStatement(session, this.database.schema, statement),
    }));
    await whileWanted(this.catchUp(), context);
    return added;
  }

  protected async readChanges(context: RequestContext): Promise<void> {
    const { position } = await this.journal.head(context);
    if (position === this.position) return;
    for await (const [asn, name] of readAsNames(this.database, this.position, context))
      this.asNames.set(asn, name);
    this.totals = await readTotals(this.database, context);
    this.position = position;
  }
}
