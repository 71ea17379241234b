import { keyOf, type NameKey, RR } from '#net';
import { LIVE } from '../live/live-result.js';
import type { Observation } from '../observation.js';
import { NameHistory } from './name-history.js';

/** The histories that one page of a search needs: its own names, and all that their aliases lead to. */
export class KnownNames {
  private byKey: Map<NameKey, NameHistory> | undefined;

  constructor(
    private readonly page: readonly NameHistory[],
    private readonly read: (keys: NameKey[]) => Promise<NameHistory[]>,
  ) {}

  /** A page with no aliases and no wildcards never needs it. */
  private get histories(): Map<NameKey, NameHistory> {
    return (this.byKey ??= new Map(this.page.map((history) => [history.key, history])));
  }

  /** Reads the names that are not here yet, then their aliases' targets, with one query for each hop. */
  async load(keys: Iterable<NameKey>): Promise<void> {
    const reached = new Set(keys);
    for (let hop = [...reached]; hop.length > 0;) {
      const missing = hop.filter((key) => !this.histories.has(key));
      if (missing.length > 0)
        for (const history of await this.read(missing)) this.histories.set(history.key, history);
      const next: NameKey[] = [];
      for (const key of hop) {
        for (const target of this.get(key).aliases.keys()) {
          if (!reached.has(target)) next.push(target);
          reached.add(target);
        }
      }
      hop = next;
    }
  }

  /** A name's history, which is empty where nothing is known. */
  get(key: NameKey): NameHistory {
    let history = this.histories.get(key);
    if (!history) this.histories.set(key, (history = new NameHistory(key)));
    return history;
  }

  /** Adds what a live lookup has just seen, whether or not it is going to be stored. */
  async add(observations: readonly Observation[]): Promise<void> {
    await this.load(
      observations.flatMap(({ key, answer }) => (answer.kind === 'host' ? [key, keyOf(answer.host)] : [key])),
    );
    for (const { key, rrtype, answer, tally } of observations) {
      const history = this.get(key);
      history.noteSighting(tally, [LIVE]);
      if (answer.kind === 'address') history.noteAddress(answer.text, tally);
      if (answer.kind === 'host' && rrtype === RR.CNAME) history.noteAlias(keyOf(answer.host), tally);
    }
  }
}
