import { Failure, log, type RequestContext } from '#runtime';
import type { StoredWatch } from './storage/watch.entity.js';
import type { PositionField } from './storage/watch.repository.js';

/** Applies the entries of one service's journal to the watches. Each watch has its own position in the journal. */
export abstract class JournalFollower {
  abstract readonly field: PositionField;

  /** The journal's present position. */
  abstract head(context: RequestContext): Promise<number>;

  /**
   * Watches at the same position share one read of the journal. A watch that keeps failing does not delay the
   * others.
   */
  async follow(watches: readonly StoredWatch[], context: RequestContext): Promise<void> {
    const head = await this.head(context);
    const groups = Map.groupBy(watches, (watch) => watch[this.field]);
    groups.delete(head);
    await runAll(groups, async ([after, group]) => {
      try {
        await this.read(after, group, context);
      } catch (error) {
        if (!(error instanceof Failure) || error.kind !== 'expired') throw error;
        log.warn(`watches are compared with the store instead of its journal: ${error.message}`);
        await runAll(group, (watch) => this.recover(watch, context));
      }
    });
  }

  protected abstract read(
    after: number,
    watches: readonly StoredWatch[],
    context: RequestContext,
  ): Promise<void>;

  /** Brings a watch up to date when the journal has been pruned past its position. */
  protected abstract recover(watch: StoredWatch, context: RequestContext): Promise<void>;
}

/** Works on each item in order. A failure does not stop the others, and the first one is thrown at the end. */
export async function runAll<T>(items: Iterable<T>, work: (item: T) => Promise<void>): Promise<void> {
  const failures: unknown[] = [];
  for (const item of items) await work(item).catch((error: unknown) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}
