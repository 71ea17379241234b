import type { Input } from '../../input/input.js';
import type { Sink } from '../../records/kinds.js';
import type { RawParty, RawRegistration } from '../../records/registry.js';

const REPLY_OBJECTS = 500;

export interface Held {
  readonly line: number;
  readonly registration: RawRegistration;
  /** Handles of its other contacts. They may be persons', so they go no further. */
  readonly contacts?: readonly string[];
  /** A mailbox that its remarks give for abuse. */
  readonly remarked?: string;
}

const folded = (text = ''): string => text.toUpperCase();

/** Objects that stand together, held until they have completed each other. The store follows other handles. */
export class WhoisReply {
  private held: Held[] = [];
  private parties: { line: number; party: RawParty }[] = [];
  private readonly persons = new Set<string>();

  constructor(
    private readonly input: Input,
    private readonly sink: Sink<'registry'>,
  ) {}

  get lastRegistration(): RawRegistration | undefined {
    return this.held.at(-1)?.registration;
  }

  get lastParty(): RawParty | undefined {
    return this.parties.at(-1)?.party;
  }

  addRegistration(held: Held): void {
    this.flushAbove(REPLY_OBJECTS);
    this.held.push(held);
  }

  addParty(line: number, party: RawParty): void {
    // Later than for a registration, so that one is not parted from the contacts below it.
    this.flushAbove(2 * REPLY_OBJECTS);
    this.parties.push({ line, party });
  }

  /** A person's name and handle, to be removed from the objects around. */
  addPerson(traces: readonly string[]): void {
    this.flushAbove(2 * REPLY_OBJECTS);
    for (const trace of traces) this.persons.add(folded(trace));
  }

  flush(): void {
    const { input, sink } = this;
    const known = new Map(this.parties.map(({ party }) => [folded(party.handle), party]));
    for (const held of this.held) {
      const registration = this.impersonal(completed(held, (handle) => known.get(folded(handle))));
      input.record(held.line, (raw) => sink.registry.registration(raw), registration);
    }
    for (const { line, party } of this.parties) {
      input.record(line, (raw) => sink.registry.party(raw), this.impersonal(party));
    }
    this.held = [];
    this.parties = [];
    this.persons.clear();
  }

  private flushAbove(limit: number): void {
    if (this.held.length + this.parties.length + this.persons.size > limit) this.flush();
  }

  private impersonal<Raw extends RawParty | RawRegistration>(raw: Raw): Raw {
    const kept = (text?: string): string | undefined => (this.persons.has(folded(text)) ? undefined : text);
    return { ...raw, name: kept(raw.name), abuseHandle: kept(raw.abuseHandle) };
  }
}

function completed(held: Held, find: (handle?: string) => RawParty | undefined): RawRegistration {
  const { registration: own, contacts = [], remarked } = held;
  const organisation = own.organisationHandle ? find(own.organisationHandle) : undefined;
  const name = organisation?.name ?? own.name;
  const abuseHandle = own.abuseHandle ?? organisation?.abuseHandle;
  const mailboxOf = (handle?: string): string | undefined => (handle ? find(handle)?.abuseEmail : undefined);
  const stated =
    own.abuseEmail ?? mailboxOf(abuseHandle) ?? (own.abuseHandle ? undefined : organisation?.abuseEmail);
  // A lesser mailbox would hide the one that a handle leads to in another file.
  const pending = abuseHandle !== undefined || (own.organisationHandle !== undefined && !organisation);
  const lesser = pending ? undefined : (contacts.map(mailboxOf).find(Boolean) ?? remarked);
  return { ...own, name, abuseEmail: stated ?? lesser };
}
