import type {
  AutonomousSystem,
  MergeRegistryRequest,
  Party,
  Registration,
} from '#contracts/enrichment/v1/enrichment';
import { organisationKey, parseAsNumber, quote } from '#net';
import { invalidField, parseEach, parseField, pastTimeFrom } from '#runtime';
import { parseResource } from './resource.js';

/** A row to merge, by column. */
export type RegistryRow = Readonly<Record<string, string | number | null>>;

/** A checked request to merge, with one row for each AS name, registration and party. */
export interface RegistryBatch {
  readonly at: number;
  readonly asNames: readonly RegistryRow[];
  readonly registrations: readonly RegistryRow[];
  readonly parties: readonly RegistryRow[];
}

const MAX_KEY_LENGTH = 255;

export function batchFrom(request: MergeRegistryRequest, now: number): RegistryBatch {
  return {
    at: pastTimeFrom('at', request.at, now),
    asNames: distinct(parseEach('as_names', request.asNames, asNameRow), 'asn'),
    registrations: distinct(parseEach('registrations', request.registrations, registrationRow), 'resource'),
    parties: distinct(parseEach('parties', request.parties, partyRow), 'handle'),
  };
}

function asNameRow({ asn, name }: AutonomousSystem): RegistryRow {
  return { asn: parseField('asn', parseAsNumber, String(asn)), name: text('name', name) };
}

function registrationRow({ holder, ...registration }: Registration): RegistryRow {
  if (!holder) throw invalidField('holder', 'is missing');
  const { addresses, numbers, ...resource } = parseField('holder.resource', parseResource, holder.resource);
  return {
    resource: resource.text,
    registry: key('holder.registry', holder.registry),
    name: text('holder.name', holder.name),
    name_key: organisationKey(holder.name) || null,
    abuse_email: text('holder.abuse_email', holder.abuseEmail),
    network_name: text('holder.network_name', holder.networkName),
    country: text('holder.country', holder.country),
    organisation_handle: key('organisation_handle', registration.organisationHandle).toUpperCase(),
    abuse_handle: key('abuse_handle', registration.abuseHandle).toUpperCase(),
    registered_at: registration.registeredAt || null,
    expires_at: registration.expiresAt || null,
    first_address: addresses?.first ?? null,
    last_address: addresses?.last ?? null,
    numbers: numbers ? `[${numbers.first},${numbers.last}]` : null,
    size: numbers ? numbers.last - numbers.first + 1 : (addresses?.size.toString() ?? null),
  };
}

function partyRow(party: Party): RegistryRow {
  if (party.handle === '') throw invalidField('handle', 'is missing');
  return {
    handle: key('handle', party.handle).toUpperCase(),
    registry: key('registry', party.registry),
    name: text('name', party.name),
    name_key: organisationKey(party.name) || null,
    abuse_email: text('abuse_email', party.abuseEmail),
    abuse_handle: key('abuse_handle', party.abuseHandle).toUpperCase(),
  };
}

function text(field: string, value: string): string | null {
  if (value.includes('\0')) throw invalidField(field, `${quote(value)} has a NUL character`);
  return value === '' ? null : value.toWellFormed();
}

function key(field: string, value: string): string {
  if (value.length > MAX_KEY_LENGTH) throw invalidField(field, `is longer than ${MAX_KEY_LENGTH} characters`);
  return text(field, value) ?? '';
}

/** Merges rows that have the same registry and identity. A later value wins unless it is empty. */
function distinct(rows: readonly RegistryRow[], identity: string): RegistryRow[] {
  const mentions = Map.groupBy(rows, (row) => `${row['registry']}\0${row[identity]}`);
  return Array.from(mentions.values(), (same) =>
    same.reduce((known, row) => ({
      ...known,
      ...Object.fromEntries(Object.entries(row).filter(([, value]) => value)),
    })),
  );
}
