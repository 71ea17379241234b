import type { Sample } from '../../input/sample.js';
import type { Sink } from '../../records/kinds.js';
import type { Format } from '../format.js';
import { isCompany } from './names.js';

/** The labels that each field goes by, with only their letters. */
const LABELS = {
  domain: 'domainname domain',
  organisation: 'registrantorganization registrantorganisation org',
  person: 'registrantname',
  country: 'registrantcountry registrantcountrycode',
  registrar: 'registrar sponsoringregistrar registrarname',
  abuse: 'registrarabusecontactemail',
  registered: 'creationdate created createdon registered registeredon registrationtime',
  expires: `registryexpirydate registrarregistrationexpirationdate expirydate expirationdate expirationtime
    expires expireson paidtill`,
};

type Field = keyof typeof LABELS;
type Reply = Partial<Record<Field, string>> & { readonly line: number; domain: string };

const FIELDS = new Map(
  Object.entries(LABELS).flatMap(([field, labels]) =>
    labels.split(/\s+/).map((label) => [label, field as Field]),
  ),
);
const LABELLED = /^([a-z][a-z ./-]{0,60}):(?!\/\/)\s*(.*)/i;
// Not a top-level domain, as in IANA's referral, nor a reverse zone, as in RPSL.
const REGISTRABLE = /^[^\s.]+\.\S+(?<!\.arpa\.?)$/i;

/** Reads a field from each line in turn. Some registries put the value on the line below its label. */
function fieldReader(): (line: string) => [Field, string] | undefined {
  let awaited: Field | undefined;
  return (line) => {
    const [, label, value = line] = LABELLED.exec(line) ?? [];
    const field = label === undefined ? awaited : FIELDS.get(label.toLowerCase().replace(/[^a-z]/g, ''));
    awaited = value === '' ? field : undefined;
    return field && value !== '' ? [field, value] : undefined;
  };
}

export function namesDomain(sample: Sample): boolean {
  const fields = sample.lines.map(fieldReader());
  return (
    fields.some((found) => found?.[0] === 'domain' && REGISTRABLE.test(found[1])) &&
    sample.lines.some((line) => /^(?:registrar|registrant|creat|name ?server|nserver)[^:]*:/i.test(line))
  );
}

/** WHOIS replies for domains. A registrar's reply completes the registry's above it. */
export const whoisDomain: Format<'registry'> = {
  name: 'whois-domain',
  kinds: ['registry'],
  recognises: namesDomain,
  async read(input, sink) {
    const fieldIn = fieldReader();
    let reply: Reply | undefined;
    const close = (): void =>
      input.keepingLine(() => reply && input.record(reply.line, (whole) => take(whole, sink), reply));
    await input.rawLines((line, number) => {
      const [field, value = ''] = fieldIn(line.trim()) ?? [];
      if (field === 'domain' && value.toLowerCase() !== reply?.domain) {
        close();
        const isReferral = /^[a-z\d-]+$|\.arpa\.?$/i.test(value);
        reply = isReferral ? undefined : { line: number, domain: value.toLowerCase() };
      } else if (field && reply) reply[field] ??= value;
    });
    close();
  },
};

function take(reply: Reply, sink: Sink<'registry'>): void {
  const {
    domain,
    organisation = '',
    person = '',
    registrar = '',
    abuse,
    country,
    registered,
    expires,
  } = reply;
  // Registrars copy a person's name into the organisation's field.
  const isPerson = organisation.toLowerCase() === person.toLowerCase() && !isCompany(organisation);
  sink.registry.registration({
    kind: 'domain',
    resource: domain,
    registry: registrar,
    name: isPerson ? undefined : organisation,
    abuseEmail: abuse,
    country,
    registered,
    expires,
  });
}
