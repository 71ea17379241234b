import { useEffect, useState } from 'preact/hooks';

type SuffixList = typeof import('#public-suffix');

/**
 * The domain above a name, unless that is a public suffix. The list of suffixes is larger than the rest of the
 * console, so it is fetched on first use. Until it arrives, or if it cannot be fetched, there is no parent.
 */
export function useParentDomain(name: string): string | undefined {
  const [list, setList] = useState<SuffixList>();
  useEffect(() => void import('#public-suffix').then(setList, console.warn), []);
  return list?.parentDomainOf(name);
}
