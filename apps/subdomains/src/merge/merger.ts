import { Injectable } from '@nestjs/common';
import type { MergeResponse } from '#contracts/subdomains/v1/subdomains';
import { type NameKey, recordTypes } from '#net';
import { counter, type RequestContext } from '#runtime';
import { Journal, type Session, type Written } from '#storage';
import { COUNTING, type Observation } from '../observation.js';
import { type KeyArray, packKeys } from '../storage/columns.js';
import { MergeLedger } from '../storage/merge-ledger.js';
import { mergeCertificates } from '../storage/certificates.js';
import { mergeNames } from '../storage/merge-names.js';
import { ObservationMerge } from '../storage/observation-merge.js';
import type { Batch } from './batch.js';
import type { JournalEntry } from './changes.js';

// Statistics lag far behind a bulk load. Left to them, the planner scans whole tables, starts workers for
// a few milliseconds of work, and joins a name's thousand rows to its thousand arrivals one by one.
const PLAN_BY_INDEX = `
  SET LOCAL enable_seqscan = off;
  SET LOCAL enable_bitmapscan = off;
  SET LOCAL enable_nestloop = off;
  SET LOCAL enable_mergejoin = off;
  SET LOCAL max_parallel_workers_per_gather = 0;
  SET LOCAL jit = off`;

const METRICS = {
  merged: counter('observations_merged_total', 'Observations merged, whether new or known.'),
  added: counter('observations_added_total', 'Observations that were new.'),
  names: counter('names_added_total', 'Names that were new.'),
};

interface Prepared {
  /** The names that were sighted apart from the records. */
  readonly sighted: readonly NameKey[];
  readonly keys: KeyArray;
  readonly merge: ObservationMerge;
}

@Injectable()
export class Merger {
  constructor(
    private readonly journal: Journal<JournalEntry>,
    private readonly ledger: MergeLedger,
  ) {}

  async merge(batch: Batch, context: RequestContext): Promise<MergeResponse> {
    // Prepared before the write lock is taken, while the batch ahead of it is still in PostgreSQL.
    const sighted = batch.names.filter(([, { sighting }]) => sighting).map(([key]) => key);
    const merge = new ObservationMerge(batch.owner, batch.observations, countingOf(batch));
    const prepared = { sighted, keys: packKeys(merge.keys.concat(sighted)), merge };
    let repeated = false;
    const result = await this.journal.write(
      context,
      (session) => this.apply(session, batch, prepared, repeated),
      async (session) => {
        await session.run(PLAN_BY_INDEX);
        repeated =
          batch.digest !== undefined && !(await this.ledger.record(session, batch.digest, batch.owner));
      },
    );
    METRICS.merged.inc(batch.observations.length);
    METRICS.added.inc(result.newObservations);
    METRICS.names.inc(result.newNames);
    return result;
  }

  private async apply(
    session: Session,
    batch: Batch,
    { sighted, keys, merge }: Prepared,
    repeated: boolean,
  ): Promise<Written<JournalEntry, MergeResponse>> {
    const { owner, advance } = batch;
    if (advance) await this.ledger.advance(session, advance);

    const { added, known } = await merge.updateKnown(
      session,
      keys,
      repeated ? COUNTING.unchanged : countingOf(batch),
    );
    const listed = await mergeNames(session, owner, keys, batch.names);
    const certified = await mergeCertificates(session, owner, batch.certificates ?? []);

    const isNew = (key: NameKey): boolean => !known.has(key) && !listed.has(key);
    // A name's records are next to each other, and the first of them says that the name is new.
    const records = added.map((one, index) =>
      recordOf(one, one.key !== added[index - 1]?.key && isNew(one.key)),
    );
    const unrecorded = new Set(sighted.filter(isNew));
    if (unrecorded.size > 0) for (const { key } of added) unrecorded.delete(key);
    const newNames = unrecorded.size + records.filter(([, , , isNewName]) => isNewName).length;
    return {
      entry: {
        owner,
        names: [...unrecorded],
        certified,
        records,
        negatives: batch.names.flatMap(([key, facts]) => (facts.nxdomainAt === undefined ? [] : [key])),
      },
      result: { newObservations: added.length, newNames, repeated },
      finishing: merge.insert(session, added),
    };
  }
}

function countingOf(batch: Batch): typeof COUNTING.sum {
  return batch.cumulative ? COUNTING.larger : COUNTING.sum;
}

function recordOf({ key, rrtype, answer }: Observation, isNewName: boolean): JournalEntry['records'][number] {
  return [key, recordTypes.mnemonic(rrtype), answer.text, isNewName];
}
