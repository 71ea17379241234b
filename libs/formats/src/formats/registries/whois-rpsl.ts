import { Malformed } from '#net';
import { regionalRegistry } from './names.js';
import type { RpslObject } from './rpsl.js';
import type { WhoisReply } from './whois-reply.js';

export const RPSL_KEYS =
  `inetnum inet6num aut-num netname as-name descr country created remarks source org owner
  organisation org-name role irt person nic-hdl abuse-mailbox abuse-c mnt-irt admin-c tech-c`.split(/\s+/);

// The names of the placeholders that a registry keeps for address space which belongs to another registry.
const PLACEHOLDER =
  /^(?:NON-RIPE-NCC-MANAGED|IANA-(?:BLK|BLOCK|NETBLOCK)|ERX-NETBLOCK|(?:ARIN|RIPE|LACNIC|AFRINIC)-CIDR-BLOCK)/i;
const NOT_AUTHORITATIVE = /^IANA$|-NONAUTH$/i;
const ABUSE_MAILBOX = /(?<![\w.+-])abuse[\w.+-]{0,60}@[\w-]+(?:\.[\w-]+)+/i;

/**
 * Adds what an RPSL object says about holders to the reply. `announced` is the abuse mailbox that a comment gave for
 * it.
 */
export function takeRpsl(object: RpslObject, reply: WhoisReply, announced?: string): void {
  const { type, line } = object;
  const source = object.get('source') ?? (object.get('owner') ? 'LACNIC' : '');
  const contact = {
    registry: regionalRegistry(source) ?? source.toUpperCase(),
    abuseEmail: announced ?? object.get('abuse-mailbox'),
    // Every contact of LACNIC's is a person.
    abuseHandle: /^lacnic$/i.test(source) ? undefined : object.get('abuse-c', 'mnt-irt'),
  };
  if (type === 'person' || type === 'nic-hdl') reply.addPerson(object.all('person', 'nic-hdl'));
  else if (NOT_AUTHORITATIVE.test(source)) return;
  else if (type === 'organisation' || type === 'role' || type === 'irt') {
    const handle = object.get(type === 'role' ? 'nic-hdl' : type) ?? '';
    reply.addParty(line, { ...contact, handle, name: object.get('org-name', 'role', 'irt') });
  } else if (type === 'inetnum' || type === 'inet6num' || type === 'aut-num') {
    const resource = object.get(type) ?? '';
    const networkName = object.get('netname', 'as-name');
    const organisationHandle = object.get('org');
    const name = organisationHandle ? undefined : object.get('owner', 'descr')?.split('\n')[0];
    if (PLACEHOLDER.test(networkName ?? '')) return;
    if (!(networkName ?? name ?? organisationHandle ?? object.get('source'))) {
      throw new Malformed(resource, 'has no name, holder or source');
    }
    reply.addRegistration({
      line,
      registration: {
        ...contact,
        kind: type === 'aut-num' ? 'as' : 'network',
        resource,
        name,
        networkName,
        organisationHandle,
        country: object.get('country'),
        registered: object.get('created'),
      },
      contacts: object.all('admin-c', 'tech-c'),
      mailboxInRemarks: ABUSE_MAILBOX.exec(object.all('remarks').join(' '))?.[0],
    });
  }
}
