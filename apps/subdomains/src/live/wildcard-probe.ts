import { randomBytes } from 'node:crypto';
import { attempt, type DomainName, nameOf, type NameKey, parseName, wildcardKeyOf } from '#net';
import type { Resolve } from './live-lookups.js';
import type { Resolved, ResolvedRecord } from './stub-resolver.js';

// A wildcard may answer from a pool, so probing goes on until a few labels in a row give no new answer.
const QUIET_PROBES = 3;
const MAX_PROBES = 24;
const LABEL_BYTES = 6;

/** What a level of a domain answers for names that nobody made. Without a wildcard, it is empty. */
export class Wildcard {
  /** As the `*.` name's own, with nothing that holds a random label. */
  readonly records: ResolvedRecord[] = [];
  private readonly answers = new Set<string>();

  /** Undefined when the resolver failed, so that nothing can be said. */
  static async below(level: NameKey, ask: Resolve): Promise<Wildcard | undefined> {
    const wildcard = new Wildcard();
    for (let probes = 0, quiet = 0; probes < MAX_PROBES && quiet < QUIET_PROBES; probes++) {
      const label = randomBytes(LABEL_BYTES).toString('hex');
      const name = attempt(parseName, `${label}.${nameOf(level)}`);
      if (!name) return undefined;
      const replies = await ask(name);
      const known = wildcard.answers.size;
      wildcard.learn(name, nameOf(wildcardKeyOf(level)), recordsIn(replies));
      // Some servers fail every IPv6 question, so the IPv4 reply is enough to rule a wildcard out.
      if (wildcard.answers.size === 0) return replies[0] ? wildcard : undefined;
      quiet = wildcard.answers.size > known ? 0 : quiet + 1;
    }
    return wildcard;
  }

  /** Whether a name has nothing that any other label at this level would not have. */
  explains(name: DomainName, records: readonly ResolvedRecord[]): boolean {
    return records
      .filter((record) => record.name === name)
      .every(({ answer }) => this.answers.has(answer.text) || this.answers.has(masked(answer.text, name)));
  }

  /** Whether it may be no more than a wildcard further up, answering for this level too. */
  overlaps(above: Wildcard): boolean {
    return !this.answers.isDisjointFrom(above.answers);
  }

  private learn(probe: DomainName, star: DomainName, records: readonly ResolvedRecord[]): void {
    for (const record of records) {
      const isOwn = record.name === probe;
      const { text } = record.answer;
      if (isOwn) this.answers.add(masked(text, probe));
      if (`${isOwn ? '' : record.name} ${text}`.includes(labelOf(probe))) continue;
      this.records.push(isOwn ? { ...record, name: star } : record);
    }
  }
}

export function recordsIn(replies: readonly (Resolved | undefined)[]): ResolvedRecord[] {
  return replies.flatMap((reply) => reply?.records ?? []);
}

/** Some wildcards make an alias out of the label that was asked for. */
function masked(answer: string, asked: DomainName): string {
  return answer.replace(labelOf(asked), '*');
}

function labelOf(name: DomainName): string {
  return name.slice(0, name.indexOf('.'));
}
