import type { DiscoverRequest } from '#contracts/collector/v1/discovery';
import type { Owner, Scope } from '#contracts/tenancy/v1/tenancy';
import { attempt, type DomainName, isWildcard, parseDomain, parseName } from '#net';
import { invalidField, parseField } from '#runtime';
import { ownerFrom, scopeFrom } from '#tenancy';

const MAX_WORDS = 100_000;

export type DiscoveryRequest = Pick<DiscoverRequest, 'domain'> & Partial<DiscoverRequest>;

/** A checked discovery request: the domain, the wordlist, and who is asking. */
export class Target {
  readonly domain: DomainName;
  readonly owner: Owner;
  readonly scope: Scope;
  readonly words: readonly string[];

  constructor({ domain, owner, scope, words = [] }: DiscoveryRequest) {
    this.domain = parseField('domain', parseDomain, domain);
    if (!this.domain.includes('.')) throw invalidField('domain', 'must be below a top-level domain');
    if (words.length > MAX_WORDS) throw invalidField('words', `has more than ${MAX_WORDS} words`);
    this.owner = ownerFrom(owner);
    this.scope = scopeFrom(scope ?? { customer: this.owner.customer, everything: false });
    this.words = words;
  }

  /** Returns the text as a name, if it is a valid one at or below the domain. */
  nameIn(text: string): DomainName | undefined {
    const name = attempt(parseName, text.trim());
    return name === this.domain || name?.endsWith(`.${this.domain}`) ? name : undefined;
  }

  /** The name that a word of a wordlist stands for, if any. */
  guessFrom(word: string): DomainName | undefined {
    const name = this.nameIn(word) ?? this.nameIn(`${word.trim()}.${this.domain}`);
    return name && !isWildcard(name) ? name : undefined;
  }
}
