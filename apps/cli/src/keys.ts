import type { Key } from '#api';
import { attempt, parseSpan, parseTime } from '#net';
import { connect } from './client/gateway.js';
import type { LocalOptions } from './local/data-folder.js';
import { formatCount, jsonLine, note, print } from './terminal/messages.js';
import { table, timeCell } from './terminal/table.js';

export interface KeysOptions extends LocalOptions {
  readonly json?: boolean;
  readonly role?: Key['role'];
  readonly customer?: string;
  readonly perMinute?: number;
  readonly perDay?: number;
  readonly expires?: string;
  readonly at?: string;
}

const HEADINGS = [
  'ID',
  'NAME',
  'ROLE',
  'CUSTOMER',
  'STATE',
  'MINUTE',
  'DAY',
  'TOTAL',
  'LAST USED',
  'EXPIRES',
];

export async function createKey(options: KeysOptions & { readonly name: string }): Promise<void> {
  const { name, role, customer, perMinute, perDay, expires = 'never' } = options;
  const body = {
    name,
    role,
    customer,
    per_minute: perMinute,
    per_day: perDay,
    expires_at: expiryOf(expires),
  };
  const key = await connect(options).record('POST /v1/keys', { body });
  if (!options.json) note(`Made the ${key.role} key ${key.id}. It is shown only this once:`);
  await print(options.json ? jsonLine(key) : `${key.key}\n`);
}

export async function listKeys(options: KeysOptions): Promise<void> {
  const keys = await connect(options).records('GET /v1/keys');
  if (keys.length === 0) note('There are no keys yet, apart from the first admin key.');
  else await show(keys, options);
}

export async function revokeKey(id: string, options: KeysOptions): Promise<void> {
  await show(await connect(options).records('DELETE /v1/keys/{id}', { path: pathOf(id) }), options);
}

export async function expireKey(id: string, options: KeysOptions): Promise<void> {
  const call = { path: pathOf(id), body: { expires_at: expiryOf(options.at ?? '0s') } };
  await show(await connect(options).records('PATCH /v1/keys/{id}', call), options);
}

/** Takes a whole key too, and sends only its ID, since proxies log paths. */
function pathOf(idOrKey: string): { id: string } {
  return { id: /^recon_([^_]+)_/.exec(idOrKey)?.[1] ?? idOrKey };
}

/** Reads a time, a span from now such as `30d`, or `never`. */
function expiryOf(text: string): number | null {
  if (text === 'never') return null;
  // A bare number is a Unix time here.
  const span = /^\d+$/.test(text) ? undefined : attempt(parseSpan, text);
  return span === undefined ? parseTime(text) : Math.floor(Date.now() / 1000) + span;
}

function show(keys: readonly Key[], { json }: KeysOptions): Promise<boolean> {
  return print(json ? keys.map(jsonLine).join('') : table(HEADINGS, keys.map(rowOf)));
}

function rowOf({ id, name, role, customer, state, usage, ...key }: Key): string[] {
  const used = (count: number, quota: number | null): string =>
    [count, ...(quota ? [quota] : [])].map(formatCount).join('/');
  const times = [usage.last_used_at, key.expires_at].map(timeCell);
  return [
    id,
    name,
    role,
    customer ?? '',
    state,
    used(usage.minute, key.per_minute),
    used(usage.day, key.per_day),
    formatCount(usage.total),
    ...times,
  ];
}
