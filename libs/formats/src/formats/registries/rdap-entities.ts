import type { JsonObject } from '../../input/json.js';
import { isCompany } from './companies.js';

const MAX_DEPTH = 32;

/** A contact in an RDAP reply. An individual keeps only its roles and the entities below it. */
export interface Entity {
  readonly roles: readonly unknown[];
  readonly handle?: string;
  readonly name?: string;
  readonly mailbox?: string;
  /** A mailbox that is marked as being for abuse. */
  readonly abuseMailbox?: string;
  readonly country?: string;
  readonly entities: readonly Entity[];
}

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const objectsOf = (value: unknown): JsonObject[] =>
  listOf(value).filter((item): item is JsonObject => typeof item === 'object' && item !== null);

export const stringOf = (value: unknown): string | undefined =>
  (typeof value === 'string' && value.trim()) || undefined;

export function entityOf(object: JsonObject, depth = 0): Entity {
  const roles = listOf(object.roles);
  const entities = depth < MAX_DEPTH ? objectsOf(object.entities).map((one) => entityOf(one, depth + 1)) : [];
  const card = listOf(listOf(object.vcardArray)[1]).map(listOf);
  const properties = (name: string): unknown[][] => card.filter(([key]) => key === name);
  const valueOf = (property?: unknown[]): string | undefined => stringOf([property?.[3]].flat()[0]);
  const [kind, fullName, organisation] = ['kind', 'fn', 'org'].map((name) => valueOf(properties(name)[0]));
  if (kind?.toLowerCase() === 'individual') return { roles, entities };

  // Domain registries state no kind: `fn` is then a person's unless the role or the name says otherwise.
  const named = kind !== undefined || roles.includes('registrar') || isCompany(fullName ?? '');
  const name = named ? (fullName ?? organisation) : organisation;
  const isPerson = !named && card.length > 0 && (name === undefined || name === fullName);
  if (isPerson && !roles.includes('abuse')) return { roles, entities };

  const emails = properties('email');
  const parametersOf = (property?: unknown[]): JsonObject => objectsOf([property?.[1]])[0] ?? {};
  const abuseMailbox = valueOf(emails.find((email) => [parametersOf(email).type].flat().includes('abuse')));
  // APNIC marks an abuse mailbox only as preferred.
  const preferred = emails.find((email) => Number(parametersOf(email).pref) === 1) ?? emails[0];
  const [address] = properties('adr');
  return {
    roles,
    entities,
    handle: stringOf(object.handle),
    name: isPerson ? undefined : name,
    mailbox: abuseMailbox ?? valueOf(preferred),
    abuseMailbox,
    country: stringOf(parametersOf(address).cc) ?? stringOf(listOf(address?.[3])[6]),
  };
}

/** The abuse contacts among these entities and below them, the nearest first. */
export function abuseContacts(entities: readonly Entity[]): Entity[] {
  if (entities.length === 0) return [];
  const here = entities.filter(({ roles }) => roles.includes('abuse'));
  return [...here, ...abuseContacts(entities.flatMap((entity) => entity.entities))];
}
