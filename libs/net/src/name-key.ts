import { type DomainName, ROOT } from './name.js';

/**
 * A name's labels reversed, each closed by a dot: `www.example.com` is `com.example.www.`.
 * In byte order a domain is followed by its wildcard, then by everything else below it.
 */
export type NameKey = string & { readonly brand: 'NameKey' };

const WILDCARD_LABEL = '*.';

export function keyOf(name: DomainName): NameKey {
  return (name === ROOT ? '' : `${reversed(name, name.length)}.`) as NameKey;
}

export function nameOf(key: NameKey): DomainName {
  return key === '' ? ROOT : (reversed(key, key.length - 1) as DomainName);
}

/** The exclusive upper bound of the keys of a domain and all names below it. */
export function subtreeEnd(key: NameKey): string {
  // "/" is the character after ".".
  return `${key.slice(0, -1)}/`;
}

export function wildcardKeyOf(key: NameKey): NameKey {
  return (key + WILDCARD_LABEL) as NameKey;
}

/** Turns the key of `*.example.com` into that of `example.com`. Any other key is returned as it is. */
export function withoutWildcard(key: NameKey): NameKey {
  return key.endsWith(WILDCARD_LABEL) ? (key.slice(0, -WILDCARD_LABEL.length) as NameKey) : key;
}

/** The keys of a name's ancestors and of the name itself, from the top-level domain down. */
export function ancestryOf(key: NameKey): NameKey[] {
  return [...key.matchAll(/\./g)].map((dot) => key.slice(0, dot.index + 1) as NameKey);
}

/** The labels before `end`, in the opposite order. Every stored and returned name passes through here. */
function reversed(text: string, end: number): string {
  let labels = '';
  for (let dot = text.lastIndexOf('.', end - 1); dot > 0; dot = text.lastIndexOf('.', end - 1)) {
    labels += `${text.slice(dot + 1, end)}.`;
    end = dot;
  }
  return labels + text.slice(0, end);
}
