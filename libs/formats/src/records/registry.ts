import type { MergeRegistryRequest } from '#contracts/enrichment/v1/enrichment';
import { Malformed, parseAsNumber, parseDomain } from '#net';
import { Failure } from '#runtime';
import { requireDecoded } from '../input/encoding.js';
import { registryDate } from '../values/dates.js';
import { networkOf, systemsOf } from '../values/ranges.js';
import { Batcher, type RecordSink } from './batcher.js';
import { type FileState, fileTime } from './file-state.js';

interface RawContact {
  /** The registry, such as "ARIN". A handle is unique only within its registry. */
  registry: string;
  /** The name of an organisation or a role, never of a person. */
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

// Every text of a record is bounded, so a batch is well within one gRPC message.
const BATCH_RECORDS = 2000;
const MAX_TEXT = 300;

/** What registries and privacy services put in place of a holder. */
const WITHHELD = new RegExp(
  [
    'redacted|withheld|not disclosed|non-public data|data protected|(?:gdpr|statutory) mask',
    'privacy ?(?:protect|service|guard)|(?:contact|domain|whois|perfect|super) ?privacy',
    'whois ?(?:guard|protect|proxy|agent)|by proxy|proxy protection|identity protect',
    'private (?:customer|person|registration|residence|whois)|registration private',
    '^(?:n/?a|none|null|private|unknown|hidden|not (?:applicable|available|shown)|[-.*?]+)$',
  ].join('|'),
  'i',
);

/** Turns what a format read into AS names, registrations and parties. */
export class RegistrySink implements RecordSink<MergeRegistryRequest> {
  readonly batcher = new Batcher({
    maxRecords: BATCH_RECORDS,
    empty: (): Omit<MergeRegistryRequest, 'at'> => ({ asNames: [], registrations: [], parties: [] }),
    pack: (lists) => [{ at: fileTime(this.file), ...lists }],
  });
  private readonly incidentalNames = new Map<number, string>();

  constructor(private readonly file: FileState) {}

  verify(): void {
    const { tally, facts, options } = this.file;
    if (tally.accepted > 0 || facts.mayBeEmpty || options.allowEmpty) return;
    throw new Failure('invalid', 'the file is empty: it has no network, AS, domain or organisation');
  }

  /**
   * Set `incidental` for a name that is part of another kind of record. It may repeat, and is not counted as
   * accepted.
   */
  asName(asn: string | number, name: string, { incidental = false } = {}): void {
    this.file.tally.skipIfMalformed(() => {
      const system = { asn: parseAsNumber(String(asn)), name: textOf(name) };
      if (system.name === '') throw new Malformed(String(asn), 'has no name');
      if (incidental && this.incidentalNames.get(system.asn) === system.name) return;
      if (incidental) this.incidentalNames.set(system.asn, system.name);
      else this.file.tally.accepted++;
      this.batcher.next().asNames.push(system);
    }, undefined);
  }

  registration(raw: RawRegistration): void {
    this.file.tally.skipIfMalformed(this.takeRegistration, raw);
  }

  party(raw: RawParty): void {
    this.file.tally.skipIfMalformed(this.takeParty, raw);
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
      this.batcher.next().registrations.push({ holder: { ...holder, resource }, ...details });
    }
    this.file.tally.accepted++;
  };

  private readonly takeParty = (raw: RawParty): void => {
    const party = {
      ...this.contactOf(raw),
      handle: handleOf(raw.handle),
      abuseHandle: handleOf(raw.abuseHandle),
    };
    if (party.handle === '') throw new Malformed(party.name, 'has no handle');
    if (party.registry === '') throw new Malformed(party.handle, 'does not name its registry');
    this.batcher.next().parties.push(party);
    this.file.tally.accepted++;
  };

  private readonly dateOf = (raw?: string): number => registryDate(raw, this.file.options.dates);

  private contactOf(raw: RawContact): { registry: string; name: string; abuseEmail: string } {
    return {
      registry: textOf(raw.registry),
      name: this.detail(holderNameOf, raw.name, ''),
      abuseEmail: this.detail(mailboxOf, raw.abuseEmail, ''),
    };
  }

  /**
   * A malformed detail is reported and left out, but its record is kept. Otherwise the holder of the surrounding
   * network would be shown as the holder of this one.
   */
  private detail<T>(parse: (raw?: string) => T, raw: string | undefined, unknown: T): T {
    let value = unknown;
    this.file.tally.skipIfMalformed((text) => void (value = parse(text)), raw);
    return value;
  }
}

function textOf(raw = ''): string {
  const text = requireDecoded(raw)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (text.length > MAX_TEXT) throw new Malformed(text, `is longer than ${MAX_TEXT} characters`);
  return text;
}

function holderNameOf(raw?: string): string {
  const name = textOf(raw);
  return WITHHELD.test(name) ? '' : name;
}

function mailboxOf(raw?: string): string {
  const text = textOf(raw);
  const mailbox = /[^\s<>(),;:"@]+@[\p{L}\d-]+(?:\.[\p{L}\d-]+)+/u.exec(text)?.[0];
  if (mailbox === undefined && holderNameOf(text) !== '') throw new Malformed(text, 'is not a mailbox');
  return mailbox?.toLowerCase() ?? '';
}

/** A two-letter country code, or an empty string for anything else, such as a country's name or "withheld". */
function countryOf(raw = ''): string {
  return /^[a-z]{2}$/i.test(raw.trim()) ? raw.trim().toUpperCase() : '';
}
