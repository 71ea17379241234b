// Estimates how many lines two files share, from a small sample of each: a bottom-k sketch of their lines' hashes.

const SKETCH_SIZE = 1024;
/** A file that shares less than this part of the smaller one's lines is not said to repeat it. */
const LARGE_SHARE = 0.25;

/** The lines of one imported file. */
export interface Lines {
  readonly observations: number;
  /** The least of their distinct hashes, in order. */
  readonly sketch: readonly number[];
}

/** Collects the sketch of a file as it is read. */
export class SketchBuilder implements Lines {
  observations = 0;
  private least = new Set<number>();
  private bound = Infinity;

  /** Takes the fingerprints of a batch, which are 4 bytes each. */
  add(fingerprints: Buffer): void {
    for (let at = 0; at < fingerprints.length; at += 4) {
      const hash = fingerprints.readInt32LE(at);
      if (hash < this.bound) this.least.add(hash);
    }
    this.observations += fingerprints.length / 4;
    if (this.least.size <= 2 * SKETCH_SIZE) return;
    const { sketch } = this;
    this.least = new Set(sketch);
    this.bound = sketch.at(-1)!;
  }

  get sketch(): number[] {
    return [...Int32Array.from(this.least).sort().subarray(0, SKETCH_SIZE)];
  }
}

/**
 * The part of the smaller file's lines that the other has too, if that is large and some of them were counted twice.
 * `countedOnce` is how many lines the store recognised as repeats.
 */
export function doubleCountedShare(earlier: Lines, later: Lines, countedOnce: number): number | undefined {
  // One file is the start of the other. Its last line may have been cut, and so differ.
  if (countedOnce > 0 && countedOnce >= Math.min(earlier.observations, later.observations) - 1)
    return undefined;
  // Up to this hash, both sketches have every line of their file.
  const bound = Math.min(
    earlier.sketch[SKETCH_SIZE - 1] ?? Infinity,
    later.sketch[SKETCH_SIZE - 1] ?? Infinity,
  );
  const [a, b] = [earlier, later].map(({ sketch }) => new Set(sketch.filter((hash) => hash <= bound))) as [
    Set<number>,
    Set<number>,
  ];
  const share = a.intersection(b).size / Math.min(a.size, b.size);
  return share >= LARGE_SHARE ? share : undefined;
}
