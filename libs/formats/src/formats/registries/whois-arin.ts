import { isCompany } from './names.js';
import type { RpslObject } from './rpsl.js';
import type { WhoisReply } from './whois-reply.js';

export const ARIN_KEYS =
  `netrange netname asnumber asname organization customer regdate orgid orgname custname
  country orgabusehandle orgabusename orgabuseemail rabusename rabuseemail abusehandle pochandle isrole
  rolename lastname mailbox`.split(/\s+/);

const registry = 'ARIN';
const NAME_AND_HANDLE = /^(.*) \(([^()]+)\)$/;
// ARIN writes a person as "Last, First", and a role as it is called.
const PERSON = /^[^,]+, [^,]+$/;

/** Adds a paragraph of an ARIN reply, which describes the paragraph above it, or an object of ARIN's bulk dump. */
export function takeArin(object: RpslObject, reply: WhoisReply): void {
  const resource = object.get('netrange', 'asnumber');
  if (resource !== undefined) takeResource(object, resource, reply);
  // A reply that has lost its blank lines has the network and its organisation in one paragraph.
  if (object.get('orgname', 'custname')) takeOrganisation(object, reply);
  else if (object.type === 'pochandle') takeContact(object, reply);
  if (object.get('orgabuseemail', 'rabuseemail')) takeAbuse(object, reply);
}

function takeResource(object: RpslObject, resource: string, reply: WhoisReply): void {
  const holder = object.get('organization', 'customer');
  const [, name = holder, handle] = NAME_AND_HANDLE.exec(holder ?? '') ?? [];
  reply.addRegistration({
    line: object.line,
    registration: {
      registry,
      kind: object.get('netrange') ? 'network' : 'as',
      resource,
      name,
      networkName: object.get('netname', 'asname'),
      organisationHandle: object.get('orgid') ?? handle,
      abuseHandle: object.get('abusehandle'),
      registered: object.get('regdate'),
    },
  });
}

function takeOrganisation(object: RpslObject, reply: WhoisReply): void {
  const name = object.get('orgname', 'custname');
  const handle = object.get('orgid');
  const above = object.type === 'orgid' ? undefined : reply.lastRegistration;
  // Older replies do not name the organisation in the network's own paragraph.
  const unclaimed = above?.name === undefined && above?.organisationHandle === undefined;
  if (above?.registry === registry && (unclaimed || above.name === name)) {
    above.name = name;
    above.organisationHandle ??= handle;
    above.country = object.get('country');
  }
  if (handle === undefined) return;
  const abuseHandle = object.type === 'orgid' ? object.get('orgabusehandle') : undefined;
  reply.addParty(object.line, { registry, handle, name, abuseHandle });
}

function takeContact(object: RpslObject, reply: WhoisReply): void {
  const handle = object.get('pochandle') ?? '';
  if (!/^y/i.test(object.get('isrole') ?? '')) return reply.addPerson([handle]);
  const name = object.get('rolename', 'lastname');
  reply.addParty(object.line, { registry, handle, name, abuseEmail: object.get('mailbox') });
}

function takeAbuse(object: RpslObject, { lastRegistration: above, lastParty }: WhoisReply): void {
  const name = object.get('orgabusename', 'rabusename') ?? '';
  if (above?.registry !== registry && lastParty?.registry !== registry) return;
  if (PERSON.test(name) && !isCompany(name)) return;
  const own = object.get('rabuseemail');
  const mailbox = object.get('orgabuseemail');
  if (above && own !== undefined) above.abuseEmail = own;
  // A customer has no paragraph with a handle, and its provider takes its reports.
  const ofCustomer = above && /^(?:C\d{8})?$/.test(above.organisationHandle ?? '');
  if (ofCustomer) above.abuseEmail ??= mailbox;
  else if (lastParty) lastParty.abuseEmail ??= mailbox;
}
