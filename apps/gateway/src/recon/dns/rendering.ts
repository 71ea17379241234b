import type * as api from '#api';
import type { Record as DnsRecord, StoredName } from '#contracts/subdomains/v1/records';
import type { CertificateName } from '#contracts/subdomains/v1/subdomains';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { EARLIER } from '#net';
import { sourceNames, tlpName } from '../../enum-names.js';
import { renderCof } from '../../passive-dns/rendering.js';

export function renderRecord(record: DnsRecord): api.DnsRecord {
  return { ...renderStored(record), seen_by: record.seenBy };
}

/** Common Output Format, extended by the TTLs, the kinds of source and the owner. */
function renderStored(record: DnsRecord): api.StoredRecord {
  const { minTtl, maxTtl, sources } = record.observation!;
  return {
    ...renderCof(record),
    ttl_min: minTtl,
    ttl_max: maxTtl,
    sources: sourceNames(sources),
    ...renderOwner(record.owner),
  };
}

export function renderExportedRecord(record: DnsRecord): api.ExportedRecord {
  return { ...renderStored(record), ...exportKeys(record.seenBy) };
}

export function renderExportedName({ sighting, nxdomainAt, owner, seenBy }: StoredName): api.ExportedName {
  const { name, firstSeen, lastSeen, sources } = sighting!;
  const seen = sources.length > 0 && {
    time_first: firstSeen,
    time_last: lastSeen,
    sources: sourceNames(sources),
  };
  return {
    rrname: name,
    ...seen,
    nxdomain_at: nxdomainAt || undefined,
    ...renderOwner(owner),
    ...exportKeys(seenBy),
  };
}

export function renderCertificate({
  name,
  seenAt,
  issuer,
  notBefore,
  notAfter,
  organisation,
}: CertificateName): api.Certificate {
  return {
    name,
    seen_at: seenAt,
    issuer: issuer || undefined,
    not_before: notBefore || undefined,
    not_after: notAfter || undefined,
    organisation: organisation || undefined,
  };
}

function renderOwner(owner: Owner | undefined): api.RecordOwner {
  return { customer: owner?.customer || undefined, tlp: tlpName(owner) };
}

/**
 * `recon` tells the importer that a line's text is exact and its extension keys are ours. What release 0.1.0 stored is
 * exported as that release did it.
 */
function exportKeys(seenBy: string[]): Pick<api.ExportedRecord, 'seen_by' | 'recon'> {
  return { seen_by: seenBy.every((name) => name === EARLIER) ? undefined : seenBy, recon: 1 };
}
