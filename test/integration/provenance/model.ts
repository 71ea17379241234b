// What the name store should hold, worked out in the most naive way: every line of every import is kept in one list.

export interface Line {
  /** Two files hold the same line only where one has grown from the other. */
  readonly serial: number;
  readonly name: string;
  readonly address: string;
  readonly time: number;
  readonly count: number;
}

export interface ModelImport {
  readonly source: string;
  readonly customer: string;
  readonly lines: readonly Line[];
}

type Entry = Line & { readonly of: ModelImport };

const recordOf = ({ name, address, of }: Entry) => `${name} ${address} ${of.customer}`;

export class Model {
  private entries: Entry[] = [];

  add(of: ModelImport) {
    this.entries.push(...of.lines.map((line) => ({ ...line, of })));
  }

  remove(isRemoved: (entry: Entry) => boolean) {
    this.entries = this.entries.filter((entry) => !isRemoved(entry));
  }

  prune(before: number, customer: string) {
    const recent = new Set(this.entries.filter(({ time }) => time >= before).map(recordOf));
    this.remove((entry) => [entry.of.customer, ''].includes(customer) && !recent.has(recordOf(entry)));
  }

  /** A line for each record, with its times, its count and its sources. */
  records() {
    return [...Map.groupBy(this.entries, recordOf)]
      .map(([record, entries]) => {
        const times = entries.map(({ time }) => time);
        const counts = new Map(entries.map(({ serial, count }) => [serial, count]));
        const count = counts.values().reduce((sum, one) => sum + one);
        const sources = [...new Set(entries.map(({ of }) => of.source))].sort();
        return `${record} ${Math.min(...times)} ${Math.max(...times)} ${count} ${sources.join()}`;
      })
      .sort();
  }
}
