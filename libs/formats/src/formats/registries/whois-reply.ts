import type { Input } from '../../input/input.js';
import type { Sink } from '../../records/kinds.js';
import type { RawParty, RawRegistration } from '../../records/registry.js';

const REPLY_OBJECTS = 500;

export interface BufferedRegistration {
  readonly line: number;
  readonly registration: RawRegistration;
  /** The handles of its other contacts. They may belong to persons, so they are never stored. */
  readonly contacts?: readonly string[];
  /** A mailbox that its remarks give for abuse. */
  readonly mailboxInRemarks?: string;
}

const folded = (text = ''): string => text.toUpperCase();

/**
 * Buffers neighbouring WHOIS objects, so that a registration can be completed from the organisation and contacts that
 * follow it. The store resolves handles that are defined elsewhere.
 */
export class WhoisReply {
  private buffered: BufferedRegistration[] = [];
  private parties: { line: number; party: RawParty }[] = [];
  private readonly persons = new Set<string>();

  constructor(
    private readonly input: Input,
    private readonly sink: Sink<'registry'>,
  ) {}

  get lastRegistration(): RawRegistration | undefined {
    return this.buffered.at(-1)?.registration;
  }

  get lastParty(): RawParty | undefined {
    return this.parties.at(-1)?.party;
  }

  addRegistration(buffered: BufferedRegistration): void {
    this.flushAbove(REPLY_OBJECTS);
    this.buffered.push(buffered);
  }

  addParty(line: number, party: RawParty): void {
    // The limit is higher than for a registration, so that a registration is not separated from the contacts below
    // it.
    this.flushAbove(2 * REPLY_OBJECTS);
    this.parties.push({ line, party });
  }

  /** A person's name and handle, to be removed from the objects around. */
  addPerson(identifiers: readonly string[]): void {
    this.flushAbove(2 * REPLY_OBJECTS);
    for (const identifier of identifiers) this.persons.add(folded(identifier));
  }

  flush(): void {
    const { input, sink } = this;
    const known = new Map(this.parties.map(({ party }) => [folded(party.handle), party]));
    for (const buffered of this.buffered) {
      const registration = this.withoutPersons(withContacts(buffered, (handle) => known.get(folded(handle))));
      input.record(buffered.line, (raw) => sink.registry.registration(raw), registration);
    }
    for (const { line, party } of this.parties) {
      input.record(line, (raw) => sink.registry.party(raw), this.withoutPersons(party));
    }
    this.buffered = [];
    this.parties = [];
    this.persons.clear();
  }

  private flushAbove(limit: number): void {
    if (this.buffered.length + this.parties.length + this.persons.size > limit) this.flush();
  }

  private withoutPersons<Raw extends RawParty | RawRegistration>(raw: Raw): Raw {
    const kept = (text?: string): string | undefined => (this.persons.has(folded(text)) ? undefined : text);
    return { ...raw, name: kept(raw.name), abuseHandle: kept(raw.abuseHandle) };
  }
}

function withContacts(
  buffered: BufferedRegistration,
  find: (handle?: string) => RawParty | undefined,
): RawRegistration {
  const { registration: own, contacts = [], mailboxInRemarks } = buffered;
  const organisation = own.organisationHandle ? find(own.organisationHandle) : undefined;
  const name = organisation?.name ?? own.name;
  const abuseHandle = own.abuseHandle ?? organisation?.abuseHandle;
  const mailboxOf = (handle?: string): string | undefined => (handle ? find(handle)?.abuseEmail : undefined);
  const stated =
    own.abuseEmail ?? mailboxOf(abuseHandle) ?? (own.abuseHandle ? undefined : organisation?.abuseEmail);
  // A fallback mailbox is not used while a handle is unresolved, since it would hide the better one in another file.
  const pending = abuseHandle !== undefined || (own.organisationHandle !== undefined && !organisation);
  const fallback = pending ? undefined : (contacts.map(mailboxOf).find(Boolean) ?? mailboxInRemarks);
  return { ...own, name, abuseEmail: stated ?? fallback };
}
