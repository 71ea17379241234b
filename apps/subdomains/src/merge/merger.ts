import { hash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { MergeResponse } from '#contracts/subdomains/v1/subdomains';
import { type NameKey, recordTypes } from '#net';
import { type LoggedWrite, packEntry, UndoLog } from '#provenance';
import { counter, type RequestContext } from '#runtime';
import { Journal, packJson, type Session } from '#storage';
import { type Observation, splitToolNames, type ToolNames } from '../observation.js';
import { packKeys } from '../storage/columns.js';
import { MergeLedger } from '../storage/merge-ledger.js';
import { CERTIFICATE_NAMES, certificateChange, nameChange, NAMES } from '../storage/name-tables.js';
import { ObservationTable } from '../storage/observation-table.js';
import { Shards } from '../storage/shards.js';
import { SourceRepository } from '../storage/source.repository.js';
import { analyseFirstLoad } from '../storage/statistics.js';
import { partitionOf, WriteLocks } from '../storage/write-locks.js';
import { zoneOf } from '../storage/zone.js';
import type { Batch } from './batch.js';
import type { JournalEntry } from './changes.js';
import { ObservationMerge, repeatedLinesOf } from './observation-merge.js';

const NEW_HASH_BYTES = 6;
const NO_HASHES = Buffer.alloc(0);

const METRICS = {
  merged: counter('observations_merged_total', 'Observations merged, whether new or known.'),
  added: counter('observations_added_total', 'Observations that were new.'),
  names: counter('names_added_total', 'Names that were new.'),
};

/** A batch with all that can be worked out before its locks are taken. */
interface Prepared extends Batch {
  readonly partition: string;
  readonly sourceIds: ReadonlyMap<ToolNames, number>;
  readonly merge: ObservationMerge;
  /** The names that were sighted apart from the records. */
  readonly sighted: readonly NameKey[];
  /** Those and the records' names. */
  readonly keys: readonly NameKey[];
}

/** Merges a batch into the name tables, in one transaction with its entries in the ledger, undo log and journal. */
@Injectable()
export class Merger {
  constructor(
    private readonly journal: Journal<JournalEntry>,
    private readonly ledger: MergeLedger,
    private readonly locks: WriteLocks,
    private readonly observations: ObservationTable,
    private readonly shards: Shards,
    private readonly sources: SourceRepository,
    private readonly undoLog: UndoLog,
  ) {}

  async merge(given: Batch, context: RequestContext): Promise<MergeResponse> {
    const batch = await this.prepare(given, context);
    const { owner, provenance, partition } = batch;
    const zones = batch.merge.zones.concat(batch.names.map(({ key }) => zoneOf(key)));
    const result = await this.locks.transaction(
      partition,
      provenance.importId !== '',
      context,
      async (session) => {
        const write = await this.undoLog.begin(session, provenance, owner.customer);
        await this.locks.lock(session, [partition], zones);
        const earlier = await this.ledger.earlierResult(session, batch);
        return earlier ? { ...earlier, newHashes: NO_HASHES } : this.store(session, write, batch);
      },
    );
    if (provenance.dryRun) return result;
    METRICS.merged.inc(batch.observations.length);
    METRICS.added.inc(result.newObservations);
    METRICS.names.inc(result.newNames);
    return result;
  }

  private async prepare(batch: Batch, context: RequestContext): Promise<Prepared> {
    const tools = new Set<ToolNames>();
    for (const { toolNames } of batch.observations) tools.add(toolNames);
    for (const { toolNames } of batch.names) tools.add(toolNames);
    const sourceIds = await this.sources.idsFor(batch.provenance, tools, context);
    const merge = new ObservationMerge(batch.observations, sourceIds);
    const sighted = batch.names.filter(({ sighting }) => sighting).map(({ key }) => key);
    const partition = partitionOf(batch.provenance, batch.owner);
    return { ...batch, partition, sourceIds, merge, sighted, keys: merge.keys.concat(sighted) };
  }

  private async store(session: Session, write: LoggedWrite, batch: Prepared): Promise<MergeResponse> {
    const { owner, provenance, partition, merge } = batch;
    if (batch.advance) await this.ledger.advance(session, batch.advance);
    const isKnownDigest = await this.ledger.isKnownDigest(session, batch);
    const history = await this.ledger.historyOf(session, batch);
    const stored = await this.observations.read(session, owner, batch.keys, (name) => merge.answersOf(name));
    const listed = await this.listedAmong(session, batch);
    const certified = await this.storeNames(session, write, batch);
    const { inserts, hasInserts, updates, logged, added } = merge.plan(stored, history, isKnownDigest);
    const entry = entryOf(batch, added, certified, (key) => !stored.names.has(key) && !listed.has(key));

    await this.observations.write(session, partition, updates);
    const isLogged = batch.observations.length > 0 && (await write.isLogged(this.observations, partition));
    // The two entries are packed while PostgreSQL takes in the rows.
    const [, packed, undoEntry] = await Promise.all([
      hasInserts && this.observations.insert(session, owner, inserts),
      setImmediate().then(() => packJson(entry)),
      isLogged && setImmediate().then(() => packEntry({ shared: history, rows: [...logged] })),
    ]);
    if (undoEntry) await write.save(this.observations, partition, undoEntry);
    const newNames = entry.records
      .flatMap(([key, , , isNewName]) => (isNewName ? [key] : []))
      .concat(entry.names);
    const repeatedObservations = isKnownDigest ? batch.observations.length : repeatedLinesOf(history);
    const result = {
      newObservations: added.length,
      newNames: newNames.length,
      repeated:
        isKnownDigest || (repeatedObservations > 0 && repeatedObservations === batch.observations.length),
      repeatedObservations,
    };
    await this.ledger.record(session, batch, history.number, result);
    await this.journal.append(session, packed, provenance.importId);
    if (!provenance.dryRun) return { ...result, newHashes: NO_HASHES };
    const news = batch.observations.length > 0 ? entry.records.map((record) => record.slice(0, 3)) : newNames;
    const hashOf = (one: unknown): Buffer =>
      hash('sha1', JSON.stringify([owner, one]), 'buffer').subarray(0, NEW_HASH_BYTES);
    return { ...result, newHashes: Buffer.concat(news.map(hashOf)) };
  }

  /** Which of the batch's names the owner has had without a record, from any source. */
  private async listedAmong(session: Session, { keys, owner }: Prepared): Promise<Set<NameKey>> {
    const rows = await session.rows<[NameKey]>(
      `SELECT name_key FROM subdomains.names
       WHERE name_key = ANY($1) ${this.shards.ofKeys(keys)} AND customer = $2 AND tlp = $3 AND sources <> 0`,
      [packKeys(keys), owner.customer, owner.tlp],
    );
    return new Set(rows.flat());
  }

  /** Returns the names whose certificates were new to the source, or gained something. */
  private async storeNames(session: Session, write: LoggedWrite, batch: Prepared): Promise<NameKey[]> {
    const { owner, partition, sourceIds, names, certificates = [] } = batch;
    const written = await write.merge(
      NAMES,
      partition,
      names.map((facts) => nameChange(owner, sourceIds.get(facts.toolNames)!, facts)),
    );
    await analyseFirstLoad(session, NAMES.name, written.length);
    const certified = await write.merge(
      CERTIFICATE_NAMES,
      partition,
      certificates.map((one) => certificateChange(owner, sourceIds.get('')!, one)),
    );
    return [...new Set(certified.map(({ key }) => key.name_key))];
  }
}

function entryOf(
  { owner, provenance, sourceIds, sighted, names }: Prepared,
  added: readonly Observation[],
  certified: readonly NameKey[],
  isNewName: (key: NameKey) => boolean,
): JournalEntry {
  const unrecorded = new Set(sighted.filter(isNewName));
  if (unrecorded.size > 0) for (const { key } of added) unrecorded.delete(key);
  const toolNames = sourceIds.keys().flatMap(splitToolNames);
  return {
    owner,
    seenBy: [...new Set([provenance.source, ...toolNames])],
    names: [...unrecorded],
    certified,
    // A name's records are next to each other, and the first of them says that the name is new.
    records: added.map(({ key, rrtype, answer }, index) => [
      key,
      recordTypes.mnemonic(rrtype),
      answer.text,
      key !== added[index - 1]?.key && isNewName(key),
    ]),
    negatives: names.filter(({ nxdomainAt }) => nxdomainAt !== undefined).map(({ key }) => key),
  };
}
