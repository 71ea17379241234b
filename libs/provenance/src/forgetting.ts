import type { ForgetRequest } from '#contracts/provenance/v1/provenance';
import {
  isWildcard,
  keyOf,
  type NameKey,
  parseCustomer,
  parseName,
  parsePrefix,
  parseSourceName,
  parseToolSource,
  type Prefix,
  subtreeEnd,
  withoutWildcard,
} from '#net';
import { invalidField, parseField } from '#runtime';
import type { Session } from '#storage';

/** The name keys from `from` up to, but not including, `to`. */
export interface ForgottenNames {
  readonly kind: 'name';
  readonly from: string;
  readonly to: string;
}

export type ForgetTarget =
  | { readonly kind: 'source' | 'feed'; readonly name: string }
  | ForgottenNames
  | { readonly kind: 'address'; readonly prefix: Prefix };

/** A checked request to forget. */
export interface Forgetting {
  readonly target: ForgetTarget;
  /** Only this customer's data. Empty is everyone's. */
  readonly customer: string;
  readonly dryRun: boolean;
  readonly requestedAtMs: number;
}

/** How many rows of each kind. */
export type Counts = Record<string, number>;

export function forgettingFrom(request: ForgetRequest): Forgetting {
  const customer = request.customer && parseField('customer', parseCustomer, request.customer);
  const target = targetOf(request);
  if (customer && target.kind === 'feed')
    throw invalidField('customer', 'does not apply to a feed, which everyone shares');
  return { target, customer, dryRun: request.dryRun, requestedAtMs: request.requestedAtMs || Date.now() };
}

export function coversName({ from, to }: ForgottenNames, key: string): boolean {
  return key >= from && key < to;
}

/** The sum of several counts, without the kinds that have none. */
export function sumOfCounts(...all: readonly Counts[]): Counts {
  const sum: Counts = {};
  for (const [kind, count] of all.flatMap((counts) => Object.entries(counts)))
    if (count > 0) sum[kind] = (sum[kind] ?? 0) + count;
  return sum;
}

function targetOf({ source, feed, name, address }: ForgetRequest): ForgetTarget {
  if ([source, feed, name, address].filter(Boolean).length !== 1)
    throw invalidField('source', 'give exactly one of a source, a feed, a name and an address');
  if (source) return { kind: 'source', name: parseField('source', parseToolSource, source) };
  if (feed) return { kind: 'feed', name: parseField('feed', parseSourceName, feed) };
  if (address) return { kind: 'address', prefix: parseField('address', parsePrefix, address) };
  const parsed = parseField('name', parseName, name);
  const key = withoutWildcard(keyOf(parsed));
  return isWildcard(parsed)
    ? { kind: 'name', from: justAbove(key), to: subtreeEnd(key) }
    : { kind: 'name', from: key, to: justAbove(key) };
}

/** The least text above a key. "!" is below every character that a key can hold. */
function justAbove(key: NameKey): string {
  return `${key}!`;
}

/** Deletes rows, or in a dry run counts them. `rows` is a table with its WHERE clause. */
export async function removeRows(
  session: Session,
  rows: string,
  values: readonly unknown[],
  dryRun: boolean,
): Promise<number> {
  if (!dryRun) return session.run(`DELETE FROM ${rows}`, values);
  const [count] = await session.rows<[string]>(`SELECT count(*) FROM ${rows}`, values);
  return Number(count![0]);
}
