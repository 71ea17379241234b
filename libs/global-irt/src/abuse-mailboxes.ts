import type { Holder } from '#contracts/enrichment/v1/enrichment';
import type { RankContactsRequest, RankedContact } from '#contracts/teams/v1/teams';

/**
 * The distinct abuse mailboxes of a domain and its addresses, the domain's first. They need no directory, so a
 * caller can still give them when the teams service is down.
 */
export function abuseMailboxesOf({ domainHolder, addresses }: RankContactsRequest): RankedContact[] {
  const byEmail = new Map<string, Holder>();
  for (const holder of [domainHolder, ...addresses.map(({ facts }) => facts?.holder)]) {
    if (holder?.abuseEmail && !byEmail.has(holder.abuseEmail)) byEmail.set(holder.abuseEmail, holder);
  }
  return [...byEmail.values()].map((abuseMailbox) => ({ abuseMailbox }));
}
