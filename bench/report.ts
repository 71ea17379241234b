/** Repeats measurements, and prints a line for each result. */
export class Report {
  constructor(
    readonly runs: number,
    /** How long each run of a load lasts. */
    readonly seconds: number,
  ) {}

  async repeat<T>(measure: () => Promise<T> | T): Promise<T[]> {
    const results: T[] = [];
    for (let run = 0; run < this.runs; run++) results.push(await measure());
    return results;
  }

  /** Takes turns, so that both meet the machine in the same moods. */
  async inTurn<A, B>(first: () => Promise<A>, second: () => Promise<B>): Promise<[A[], B[]]> {
    const pairs = await this.repeat(async () => [await first(), await second()] as const);
    return [pairs.map(([a]) => a), pairs.map(([, b]) => b)];
  }

  /** Our figure beside another, with their ratio. */
  compare(work: string, unit: string, ours: number, other: string, theirs: number): void {
    this.state(
      work,
      `${shown(ours)} ${unit}; ${other} ${shown(theirs)}; ratio ${(ours / theirs).toFixed(2)}`,
    );
  }

  state(work: string, result: string): void {
    console.log(`${work.padEnd(52)}${result}`);
  }
}

export function median(numbers: readonly number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

export function shown(number: number): string {
  return number.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}
