import { Malformed } from '#net';
import { type JsonObject, optionalScalar, requiredText } from '../../input/json.js';
import { jsonMatches, readJson } from '../../input/json-records.js';
import type { Sink } from '../../records/kinds.js';
import type { RawRegistration } from '../../records/registry.js';
import type { Format } from '../format.js';
import { isCompany, regionalRegistry } from './names.js';

const SEARCHES = ['domain', 'entity', 'ip', 'autnum'].map((what) => `${what}SearchResults`);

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

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

const objectsOf = (value: unknown): JsonObject[] =>
  listOf(value).filter((item): item is JsonObject => typeof item === 'object' && item !== null);

const stringOf = (value: unknown): string | undefined =>
  (typeof value === 'string' && value.trim()) || undefined;

/** RDAP replies (RFC 9083) for networks, AS numbers, domains and entities, and the results of searches. */
export const rdap: Format<'registry'> = {
  name: 'rdap',
  kinds: ['registry'],
  recognises: (sample) =>
    jsonMatches(sample, (record) => 'objectClassName' in record || 'rdapConformance' in record, SEARCHES),
  read: (input, sink) => readJson(input, (record) => take(record, sink), SEARCHES),
};

function take(record: JsonObject, sink: Sink<'registry'>): void {
  if ('errorCode' in record) {
    throw new Malformed(
      stringOf(record.title) ?? requiredText(record, 'errorCode'),
      'is an RDAP error, not an answer',
    );
  }
  const self = entityOf(record);
  const registry = registryOf(record, self.entities);
  const contacts = abuseContacts(self.entities);
  const abuseEmail = contacts.find(({ mailbox }) => mailbox)?.mailbox;
  if (record.objectClassName === 'entity') {
    const { handle, name, roles, mailbox, abuseMailbox } = self;
    const own = roles.includes('abuse') ? mailbox : abuseMailbox;
    if (handle) sink.registry.party({ registry, handle, name, abuseEmail: own ?? abuseEmail });
    return;
  }

  const resource = resourceOf(record);
  const holder = holderAmong(self.entities, registry);
  const isDomain = resource.kind === 'domain';
  sink.registry.registration({
    ...resource,
    registry,
    name: holder ? holder.name : descriptionOf(record, registry),
    networkName: stringOf(record.name),
    country: stringOf(record.country) ?? holder?.country,
    abuseEmail,
    organisationHandle: isDomain ? undefined : holder?.handle,
    // A contact with no vCard may be a person, except at RIPE, which allows only roles.
    abuseHandle: contacts.find(({ name }) => !isDomain && (name ?? registry === 'RIPE NCC'))?.handle,
    registered: dateOf(record, 'registration'),
    expires: dateOf(record, 'expiration'),
  });
}

function resourceOf(record: JsonObject): Pick<RawRegistration, 'kind' | 'resource'> {
  const type = requiredText(record, 'objectClassName');
  if (type === 'domain') {
    return { kind: 'domain', resource: stringOf(record.ldhName) ?? requiredText(record, 'unicodeName') };
  }
  if (type === 'ip network') {
    // Some servers put a prefix length after each address.
    const ends = ['startAddress', 'endAddress'].map((key) => requiredText(record, key).split('/')[0]);
    return { kind: 'network', resource: ends.join(' - ') };
  }
  if (type !== 'autnum') throw new Malformed(type, 'is not a network, an AS, a domain or an entity');
  const first = optionalScalar(record, 'startAutnum') ?? requiredText(record, 'handle');
  return { kind: 'as', resource: `${first} - ${optionalScalar(record, 'endAutnum') ?? first}` };
}

/** The regional registry that a record comes from or, for a domain, its registrar. */
function registryOf(record: JsonObject, entities: readonly Entity[]): string {
  if (record.objectClassName === 'domain') {
    return entities.find(({ roles }) => roles.includes('registrar'))?.name ?? '';
  }
  const servers = objectsOf(record.links).map(({ href }) => href);
  const clues = [record.port43, ...servers, record.handle, ...entities.map(({ handle }) => handle)];
  return clues.map((clue) => regionalRegistry(stringOf(clue) ?? '')).find(Boolean) ?? '';
}

/** RIPE and AFRINIC list maintainers as registrants too. */
function holderAmong(entities: readonly Entity[], registry: string): Entity | undefined {
  const registrants = entities.filter(({ roles }) => roles.includes('registrant'));
  const organisation = registrants.find(({ handle }) => handle?.startsWith('ORG-'));
  if (organisation || registry === 'RIPE NCC' || registry === 'AFRINIC') return organisation;
  return registrants.find(({ name }) => name) ?? (registrants[0] && { roles: [], entities: [] });
}

/** RPSL's `descr`, which RIPE gives as a remark with no title. */
function descriptionOf(record: JsonObject, registry: string): string | undefined {
  if (record.objectClassName === 'domain') return undefined;
  const remark = objectsOf(record.remarks).find(({ title }) =>
    title === undefined ? registry === 'RIPE NCC' : title === 'description',
  );
  return stringOf(listOf(remark?.description)[0]);
}

function dateOf(record: JsonObject, action: string): string | undefined {
  return stringOf(objectsOf(record.events).find(({ eventAction }) => eventAction === action)?.eventDate);
}

function entityOf(object: JsonObject, depth = 0): Entity {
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
function abuseContacts(entities: readonly Entity[]): Entity[] {
  if (entities.length === 0) return [];
  const here = entities.filter(({ roles }) => roles.includes('abuse'));
  return [...here, ...abuseContacts(entities.flatMap((entity) => entity.entities))];
}
