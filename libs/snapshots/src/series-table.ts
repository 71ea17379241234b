import {
  type AddressBits,
  ALL_ADDRESSES,
  type Family,
  type Prefix,
  type PrefixMatch,
  type PrefixTable,
  PrefixTableBuilder,
} from '#net';

/** The time during which a source had an entry: from `since`, up to but not including `until`. */
export interface Period {
  readonly prefix: Prefix;
  readonly values: readonly string[];
  readonly since: number;
  /** Undefined while the entry is current. */
  readonly until: number | undefined;
}

/** All the snapshots of one kind, source and address family. */
export interface Series {
  readonly id: number;
  readonly source: string;
  readonly family: Family;
  /** Changes whenever the periods do. */
  readonly revision: number;
  /** The time of each snapshot, oldest first. */
  readonly times: readonly number[];
  /** Entries in the newest snapshot. */
  readonly size: number;
}

// Each row is three 32-bit words: an index into the value sets, and the period's two times.
const STRIDE = 3;
// Stored as the end of a period that has not ended. No real period can end at time 0.
const STILL_CURRENT = 0;

/** The periods of a series in typed arrays, with each distinct set of values held once. */
export interface PeriodColumns {
  readonly prefixes: PrefixTable;
  readonly rows: Uint32Array;
  readonly valueSets: readonly (readonly string[])[];
}

/** An immutable copy of one series, which answers without the database. */
export class SeriesTable {
  constructor(
    readonly series: Series,
    readonly columns: PeriodColumns,
  ) {}

  /** The periods of every prefix that contains the address, most specific first. */
  covering(address: AddressBits): Period[] {
    return this.columns.prefixes.covering(address).map((match) => this.periodOf(match));
  }

  /** The periods of every prefix that lies inside this one or equals it, in address order. */
  *within(prefix: Prefix): Generator<Period> {
    for (const match of this.columns.prefixes.within(prefix)) yield this.periodOf(match);
  }

  /** The periods that have a value, such as the routes of one origin, in address order. */
  withValue(value: string): Period[] {
    const { prefixes, rows, valueSets } = this.columns;
    const hasValue = valueSets.map((values) => values.includes(value));
    const matches = prefixes.within(ALL_ADDRESSES[this.series.family], (offset) => hasValue[rows[offset]!]!);
    return Array.from(matches, (match) => this.periodOf(match));
  }

  /** The time of the last snapshot that had the entry. */
  lastSeen({ until = Infinity }: Period): number {
    const { times } = this.series;
    let low = 0;
    let high = times.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (times[middle]! < until) low = middle + 1;
      else high = middle;
    }
    return times[low - 1]!;
  }

  private periodOf({ prefix, value: offset }: PrefixMatch): Period {
    const { rows, valueSets } = this.columns;
    return {
      prefix,
      values: valueSets[rows[offset]!]!,
      since: rows[offset + 1]!,
      until: rows[offset + 2] === STILL_CURRENT ? undefined : rows[offset + 2],
    };
  }
}

export class PeriodColumnsBuilder {
  private readonly prefixes = new PrefixTableBuilder();
  private readonly indexOfSet = new Map<string, number>();
  private rows = new Uint32Array(STRIDE * 256);
  private used = 0;

  /** Takes periods in prefix order, with their values joined by line breaks. */
  add(prefix: Prefix, values: string, since: number, until: number = STILL_CURRENT): void {
    if (this.used === this.rows.length) {
      this.rows = new Uint32Array(this.rows.buffer.transfer(this.rows.byteLength * 2));
    }
    let set = this.indexOfSet.get(values);
    if (set === undefined) this.indexOfSet.set(values, (set = this.indexOfSet.size));
    this.prefixes.add(prefix, this.used);
    this.rows[this.used] = set;
    this.rows[this.used + 1] = since;
    this.rows[this.used + 2] = until;
    this.used += STRIDE;
  }

  build(): PeriodColumns {
    return {
      prefixes: this.prefixes.build(),
      rows: new Uint32Array(this.rows.buffer.transfer(this.used * Uint32Array.BYTES_PER_ELEMENT)),
      valueSets: Array.from(this.indexOfSet.keys(), (values) => (values === '' ? [] : values.split('\n'))),
    };
  }
}
