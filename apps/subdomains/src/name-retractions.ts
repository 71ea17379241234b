import { Injectable } from '@nestjs/common';
import type { UndoRequest } from '#contracts/provenance/v1/provenance';
import { contains, EARLIER, lastOf, parseAddress } from '#net';
import {
  type Counts,
  coversName,
  type ForgetTarget,
  type Forgetting,
  removeRows,
  Retractions,
  UndoLog,
} from '#provenance';
import type { RequestContext } from '#runtime';
import { Database, Journal, type Session } from '#storage';
import { type JournalEntry, NOTHING_NEW } from './merge/changes.js';
import { packAddress } from './storage/columns.js';
import { MergeLedger } from './storage/merge-ledger.js';
import { CERTIFICATE_NAMES, NAMES } from './storage/name-tables.js';
import { ObservationTable, splitRowKey } from './storage/observation-table.js';
import { NAME_TABLES } from './storage/shards.js';
import { SourceRepository } from './storage/source.repository.js';
import { ownerOf, WriteLocks } from './storage/write-locks.js';

/** The rows to forget, both as SQL and as a test of the rows in the undo log. */
interface Selection {
  readonly tables: readonly string[];
  /** Its values are the parameters from $2 on. */
  readonly condition: string;
  readonly values: readonly unknown[];
  matches(row: { name: string; source: number; answer?: string }): boolean;
}

/** Undoes imports of DNS data, and forgets sources, names and addresses. */
@Injectable()
export class NameRetractions implements Retractions {
  constructor(
    private readonly database: Database,
    private readonly journal: Journal<JournalEntry>,
    private readonly ledger: MergeLedger,
    private readonly locks: WriteLocks,
    private readonly observations: ObservationTable,
    private readonly sources: SourceRepository,
    private readonly undoLog: UndoLog,
  ) {}

  async undo(request: UndoRequest, context: RequestContext): Promise<void> {
    await this.undoLog.undo(
      request,
      {
        tables: [this.observations, NAMES, CERTIFICATE_NAMES],
        lock: (session, partitions) => this.locks.lock(session, partitions),
        afterRestoring: async (session) => {
          await this.journal.erase(session, request.importId, NOTHING_NEW);
          await this.journal.append(session, NOTHING_NEW);
        },
      },
      context,
    );
    await this.ledger.removeImport(request.importId, context);
  }

  /** It is one transaction, during which no merge runs. */
  forget({ target, customer, dryRun }: Forgetting, context: RequestContext): Promise<Counts> {
    return this.database.transaction(context, async (session) => {
      if (target.kind === 'feed') return {};
      if (!dryRun) await this.locks.lockEverything(session);
      const selection = await this.select(session, target);
      const counts: Counts = {};
      for (const table of selection.tables) {
        const rows = `subdomains.${table} WHERE ($1 = '' OR customer = $1) AND ${selection.condition}`;
        counts[table] = await removeRows(session, rows, [customer, ...selection.values], dryRun);
      }
      if (dryRun) return counts;
      if (target.kind === 'source') await this.ledger.removeSource(session, target.name, customer);
      await this.scrubUndoLog(session, selection, customer);
      await this.journal.rewrite(session, (entry) =>
        customer === '' || entry.owner.customer === customer ? without(entry, target) : undefined,
      );
      await this.journal.append(session, NOTHING_NEW);
      return counts;
    });
  }

  private async select(session: Session, target: ForgetTarget): Promise<Selection> {
    if (target.kind === 'name') {
      return {
        tables: NAME_TABLES,
        condition: 'name_key >= $2 AND name_key < $3',
        values: [target.from, target.to],
        matches: ({ name }) => coversName(target, name),
      };
    }
    if (target.kind === 'address') {
      const { family, first } = target.prefix;
      const [low, high] = [
        packAddress({ family, bits: first }),
        packAddress({ family, bits: lastOf(target.prefix) }),
      ];
      return {
        tables: ['observations'],
        condition: 'answer BETWEEN $2::bytea AND $3::bytea',
        values: [low, high],
        matches: ({ answer = '' }) => answer >= low && answer <= high,
      };
    }
    const ids = new Set(await this.sources.idsNamed(session, target.name));
    return {
      tables: ids.size > 0 ? NAME_TABLES : [],
      condition: 'source = ANY($2::int4[])',
      values: [[...ids]],
      matches: ({ source }) => ids.has(source),
    };
  }

  private async scrubUndoLog(session: Session, selection: Selection, customer: string): Promise<void> {
    const isOwned = (partition: string): boolean =>
      customer === '' || ownerOf(partition).customer === customer;
    await this.undoLog.scrub(session, this.observations, (row, partition) => {
      const [name, , , answer, , source] = splitRowKey(row[0]);
      return selection.matches({ name, answer, source: Number(source) }) && isOwned(partition)
        ? undefined
        : row;
    });
    for (const table of [NAMES, CERTIFICATE_NAMES]) {
      await this.undoLog.scrub<unknown, unknown>(session, table, (row, partition) => {
        const { name_key: name, source } = table.keyOf(row[0]);
        return selection.matches({ name, source }) && isOwned(partition) ? undefined : row;
      });
    }
  }
}

/** A journal entry without what is being forgotten, or undefined if it has none of that. */
function without(entry: JournalEntry, target: ForgetTarget): JournalEntry | undefined {
  if (target.kind !== 'name' && target.kind !== 'address')
    return (entry.seenBy ?? [EARLIER]).includes(target.name) ? NOTHING_NEW : undefined;
  const isKept = (key: string): boolean => target.kind !== 'name' || !coversName(target, key);
  const pointsInside = (type: string, answer: string): boolean =>
    target.kind === 'address' &&
    (type === 'A' || type === 'AAAA') &&
    contains(target.prefix, parseAddress(answer));
  const kept = {
    names: entry.names.filter(isKept),
    certified: entry.certified.filter(isKept),
    negatives: entry.negatives.filter(isKept),
    records: entry.records.filter(([key, type, answer]) => isKept(key) && !pointsInside(type, answer)),
  };
  const lists = Object.keys(kept) as (keyof typeof kept)[];
  return lists.some((list) => kept[list].length < entry[list].length) ? { ...entry, ...kept } : undefined;
}
