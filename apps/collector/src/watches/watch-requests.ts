import type { Watcher } from '#contracts/collector/v1/watches';
import { parseDomain, parsePrefix } from '#net';
import { invalidField, parseField } from '#runtime';
import { scopeFrom } from '#tenancy';
import { ForbiddenTarget, hostOf, type TargetGuard } from '../outbound/target-guard.js';
import type { StoredWatch } from './storage/watch.entity.js';
import type { Viewer } from './storage/watch.repository.js';

const DAY = 86_400;
const MAX_URL_LENGTH = 2000;

export function viewerFrom(watcher: Watcher | undefined): Viewer {
  const keyId = watcher?.keyId ?? '';
  if (!/^[\w-]{0,64}$/.test(keyId)) throw invalidField('watcher.key_id', 'is not the ID of a key');
  return { ...scopeFrom(watcher?.scope), keyId };
}

export function idFrom(field: string, id: string): string {
  if (!/^[\w-]{1,64}$/.test(id)) throw invalidField(field, 'is not the ID of a watch');
  return id;
}

export function targetFrom(text: string): Pick<StoredWatch, 'kind' | 'target'> {
  return /[/:]|^[\d.]+$/.test(text)
    ? { kind: 'prefix', target: parseField('target', parsePrefix, text).text }
    : { kind: 'domain', target: parseField('target', parseDomain, text) };
}

export function intervalFrom(seconds: number = DAY): number {
  if (seconds < 60 || seconds > 365 * DAY)
    throw invalidField('interval', 'must be from a minute to 365 days');
  return seconds;
}

/** A host that does not resolve yet is accepted, since the target is checked again at every delivery. */
export async function webhookFrom(text: string, guard: TargetGuard): Promise<string> {
  if (text === '') return '';
  if (text.length > MAX_URL_LENGTH)
    throw invalidField('webhook', `is longer than ${MAX_URL_LENGTH} characters`);
  try {
    const url = guard.parse(text);
    if (!guard.allowsPrivate) await guard.addressesOf(hostOf(url));
  } catch (error) {
    if (error instanceof ForbiddenTarget) throw invalidField('webhook', error.message);
  }
  return new URL(text).href;
}
