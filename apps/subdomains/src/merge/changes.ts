import { Injectable } from '@nestjs/common';
import { ChangesResponse } from '#contracts/subdomains/v1/subdomains';
import type { Owner, Scope } from '#contracts/tenancy/v1/tenancy';
import { type NameKey, nameOf } from '#net';
import { chunksOf, type RequestContext } from '#runtime';
import { Journal } from '#storage';
import { ownerSeenFrom, PUBLIC } from '#tenancy';

/** What one merge added. It is stored as JSON, so its shape may only grow. */
export interface JournalEntry {
  readonly owner: Owner;
  /** The sources of its records. Entries of release 0.1.0 have none. */
  readonly seenBy?: readonly string[];
  /** New names that have no record here. The others are marked on theirs, so that no name is stored twice. */
  readonly names: readonly NameKey[];
  readonly records: readonly (readonly [key: NameKey, type: string, answer: string, isNewName: boolean])[];
  readonly certified: readonly NameKey[];
  readonly negatives: readonly NameKey[];
}

/** The entry of a write that added nothing. It still moves the position, which tells followers to look again. */
export const NOTHING_NEW: JournalEntry = {
  owner: PUBLIC,
  seenBy: [],
  names: [],
  records: [],
  certified: [],
  negatives: [],
};

@Injectable()
export class Changes {
  constructor(private readonly journal: Journal<JournalEntry>) {}

  async *after(
    cursor: number | undefined,
    scope: Scope,
    context: RequestContext,
  ): AsyncGenerator<ChangesResponse> {
    if (cursor === undefined) {
      const { position } = await this.journal.head(context);
      yield ChangesResponse.create({ position, lastPart: true });
      return;
    }
    for await (const { position, entry } of this.journal.after(cursor, context)) {
      const owner = ownerSeenFrom(scope, entry.owner);
      const parts = owner ? partsOf(entry) : [];
      const last = parts.pop();
      for (const part of parts) yield ChangesResponse.create({ ...part, position, owner });
      yield ChangesResponse.create({ ...last, position, owner, lastPart: true });
    }
  }
}

function partsOf(entry: JournalEntry): Partial<ChangesResponse>[] {
  const records = entry.records.map(([key, type, answer]) => ({ name: nameOf(key), type, answer }));
  const newNames = [
    ...entry.records.flatMap(([key, , , isNewName]) => (isNewName ? [key] : [])),
    ...entry.names,
  ];
  return [
    ...chunksOf(newNames.map(nameOf)).map((names) => ({ names })),
    ...chunksOf(records, ({ answer }) => answer.length).map((chunk) => ({ records: chunk })),
    ...chunksOf(entry.certified.map(nameOf)).map((certified) => ({ certified })),
    ...chunksOf(entry.negatives.map(nameOf)).map((negatives) => ({ negatives })),
  ];
}
