import { Malformed, parseAsNumber, parseDomain } from '#net';
import type { Job } from './delivery.js';
import { RegistryDelivery } from './registry-delivery.js';
import {
  countryOf,
  dateOf,
  holderNameOf,
  mailboxOf,
  networkOf,
  systemsOf,
  textOf,
} from './registry-fields.js';

interface RawContact {
  /** Such as "ARIN". Handles mean something only within it. */
  registry: string;
  /** An organisation's or a role's, never a person's. */
  name?: string;
  abuseEmail?: string;
  abuseHandle?: string;
}

export interface RawParty extends RawContact {
  handle: string;
}

export interface RawRegistration extends RawContact {
  kind: keyof typeof RESOURCES;
  /** A prefix, an AS number, "first - last" of either, or a domain. */
  resource: string;
  networkName?: string;
  country?: string;
  organisationHandle?: string;
  registered?: string;
  expires?: string;
}

const RESOURCES = {
  network: (text: string) => [networkOf(text)],
  as: systemsOf,
  domain: (text: string) => [parseDomain(text)],
};

const handleOf = (raw?: string): string => textOf(raw).toUpperCase();

/** Turns what a format read into AS names, registrations and parties. */
export class RegistryRecords {
  readonly delivery: RegistryDelivery;
  private readonly named = new Map<number, string>();

  constructor(private readonly job: Job) {
    this.delivery = new RegistryDelivery(job);
  }

  /** An `incidental` name comes with a record of another kind: it may repeat, and is not counted as accepted. */
  asName(asn: string | number, name: string, { incidental = false } = {}): void {
    this.job.tally.guard(() => {
      const system = { asn: parseAsNumber(String(asn)), name: textOf(name) };
      if (system.name === '') throw new Malformed(String(asn), 'has no name');
      if (incidental && this.named.get(system.asn) === system.name) return;
      if (incidental) this.named.set(system.asn, system.name);
      else this.job.tally.accepted++;
      this.delivery.next().asNames.push(system);
    }, undefined);
  }

  registration(raw: RawRegistration): void {
    this.job.tally.guard(this.takeRegistration, raw);
  }

  party(raw: RawParty): void {
    this.job.tally.guard(this.takeParty, raw);
  }

  private readonly takeRegistration = (raw: RawRegistration): void => {
    const resources = RESOURCES[raw.kind](textOf(raw.resource));
    const holder = {
      ...this.contactOf(raw),
      networkName: this.detail(textOf, raw.networkName, ''),
      country: countryOf(raw.country),
    };
    const details = {
      organisationHandle: handleOf(raw.organisationHandle),
      abuseHandle: handleOf(raw.abuseHandle),
      registeredAt: this.detail(this.dateOf, raw.registered, 0),
      expiresAt: this.detail(this.dateOf, raw.expires, 0),
    };
    for (const resource of resources) {
      this.delivery.next().registrations.push({ holder: { ...holder, resource }, ...details });
    }
    this.job.tally.accepted++;
  };

  private readonly takeParty = (raw: RawParty): void => {
    const party = {
      ...this.contactOf(raw),
      handle: handleOf(raw.handle),
      abuseHandle: handleOf(raw.abuseHandle),
    };
    if (party.handle === '') throw new Malformed(party.name, 'has no handle');
    if (party.registry === '') throw new Malformed(party.handle, 'does not name its registry');
    this.delivery.next().parties.push(party);
    this.job.tally.accepted++;
  };

  private readonly dateOf = (raw?: string): number => dateOf(raw, this.job.options.dates);

  private contactOf(raw: RawContact): { registry: string; name: string; abuseEmail: string } {
    return {
      registry: textOf(raw.registry),
      name: this.detail(holderNameOf, raw.name, ''),
      abuseEmail: this.detail(mailboxOf, raw.abuseEmail, ''),
    };
  }

  /** A bad detail is reported and costs only itself: without the record, its parent would pass for the holder. */
  private detail<T>(parse: (raw?: string) => T, raw: string | undefined, unknown: T): T {
    let value = unknown;
    this.job.tally.guard((text) => void (value = parse(text)), raw);
    return value;
  }
}
