import type { Owner } from '#contracts/tenancy/v1/tenancy';
import type { NameKey } from '#net';
import { type Cell, columnsOf, type Session } from '#storage';
import { type Counting, mergeTallies, type Observation, type Tally } from '../observation.js';
import {
  asHex,
  type KeyArray,
  packAnswer,
  packCode,
  packTime,
  packTtl,
  unpackTime,
  unpackTtl,
} from './columns.js';
import { analyseFirstLoad } from './statistics.js';

const IDENTITY = 'name_key, rrclass, rrtype, answer, answer_rest';
const TALLY = 'count, first_seen, last_seen, min_ttl, max_ttl, sources';

type StoredRow = [
  key: NameKey,
  rrclass: string,
  rrtype: string,
  answer: string,
  rest: string,
  ...tally: TallyColumns,
];
type TallyColumns = [
  count: string,
  first: string,
  last: string,
  minTtl: string,
  maxTtl: string,
  sources: string,
];

/**
 * Merges one owner's observations: reads the rows of their names, updates those that change, and copies
 * the rest straight in. It relies on the journal's write lock, under which nothing else writes the table.
 */
export class ObservationMerge {
  /** In key order, each once. PostgreSQL then reads and writes its index of names from one end to the other. */
  private readonly arriving: Observation[] = [];

  constructor(
    private readonly owner: Owner,
    observations: readonly Observation[],
    counting: Counting,
  ) {
    for (const observation of observations.toSorted(byIdentity)) {
      const last = this.arriving.at(-1);
      if (!last || byIdentity(last, observation) !== 0) this.arriving.push(observation);
      else
        this.arriving.splice(-1, 1, {
          ...last,
          tally: mergeTallies(last.tally, observation.tally, counting),
        });
    }
  }

  get keys(): NameKey[] {
    return this.arriving.map(({ key }) => key);
  }

  /** Merges into the rows that exist. Says which observations are new, and which of the keys had any before. */
  async updateKnown(
    session: Session,
    keys: KeyArray,
    counting: Counting,
  ): Promise<{ added: Observation[]; known: Set<NameKey> }> {
    const rows = await this.read(session, keys);
    const known = new Set(rows.map(([key]) => key));
    const stored = new Map(rows.map((row) => [identityText(row[0], row[1], row[2], row[3], row[4]), row]));
    const added: Observation[] = [];
    const changed: Cell[][] = [];
    for (const observation of this.arriving) {
      const row = known.has(observation.key) ? stored.get(identityOf(observation)) : undefined;
      if (!row) {
        added.push(observation);
        continue;
      }
      const [key, rrclass, rrtype, answer, rest, ...columns] = row;
      const merged = packTally(mergeTallies(unpackTally(columns), observation.tally, counting));
      if (merged.some((cell, index) => cell !== Number(columns[index]))) {
        changed.push([key, rrclass, rrtype, answer, rest, ...merged]);
      }
    }
    if (changed.length > 0) await this.update(session, changed);
    return { added, known };
  }

  async insert(session: Session, added: readonly Observation[]): Promise<void> {
    if (added.length === 0) return;
    const owner = `\t${this.owner.customer}\t${this.owner.tlp}\t`;
    await session.copyLines(
      `subdomains.observations (${IDENTITY}, customer, tlp, ${TALLY})`,
      added.values().map((one) => `${identityOf(one)}${owner}${packTally(one.tally).join('\t')}\n`),
    );
    await analyseFirstLoad(session, 'subdomains.observations', added.length);
  }

  private read(session: Session, keys: KeyArray): Promise<StoredRow[]> {
    return session.rows(
      `SELECT name_key, rrclass, rrtype, ${asHex('answer')}, ${asHex('answer_rest')}, ${TALLY}
       FROM subdomains.observations
       WHERE name_key = ANY($1) AND customer = $2 AND tlp = $3`,
      [keys, this.owner.customer, this.owner.tlp],
    );
  }

  private async update(session: Session, rows: Cell[][]): Promise<void> {
    await session.run(
      `UPDATE subdomains.observations o
       SET (${TALLY}) = (m.count, m.first_seen, m.last_seen, m.min_ttl, m.max_ttl, m.sources)
       FROM unnest($3::text[], $4::int2[], $5::int2[], $6::bytea[], $7::bytea[],
                   $8::int8[], $9::int4[], $10::int4[], $11::int4[], $12::int4[], $13::int2[]) m (${IDENTITY}, ${TALLY})
       WHERE o.name_key = ANY($3::text[]) AND o.customer = $1 AND o.tlp = $2
         AND (o.name_key, o.rrclass, o.rrtype, o.answer, o.answer_rest)
           = (m.name_key, m.rrclass, m.rrtype, m.answer, m.answer_rest)`,
      [this.owner.customer, this.owner.tlp, ...columnsOf(rows)],
    );
  }
}

function byIdentity(a: Observation, b: Observation): number {
  if (a.key !== b.key) return a.key < b.key ? -1 : 1;
  const [x, y] = [a.answer.text, b.answer.text];
  return a.rrclass - b.rrclass || a.rrtype - b.rrtype || (x < y ? -1 : Number(x > y));
}

function identityOf({ key, rrclass, rrtype, answer }: Observation): string {
  const packed = packAnswer(answer);
  return identityText(key, packCode(rrclass), packCode(rrtype), packed.answer, packed.rest);
}

/** In COPY's text format. Keys and customers need no escaping, and the two `bytea` values only their backslash. */
function identityText(
  key: NameKey,
  rrclass: number | string,
  rrtype: number | string,
  answer: string,
  rest: string,
): string {
  return `${key}\t${rrclass}\t${rrtype}\t\\${answer}\t\\${rest}`;
}

function packTally({ count, firstSeen, lastSeen, minTtl, maxTtl, sources }: Tally): number[] {
  return [count, packTime(firstSeen), packTime(lastSeen), packTtl(minTtl), packTtl(maxTtl), sources];
}

function unpackTally([count, first, last, minTtl, maxTtl, sources]: TallyColumns): Tally {
  return {
    firstSeen: unpackTime(first),
    lastSeen: unpackTime(last),
    sources: Number(sources),
    count: Number(count),
    minTtl: unpackTtl(minTtl),
    maxTtl: unpackTtl(maxTtl),
  };
}
