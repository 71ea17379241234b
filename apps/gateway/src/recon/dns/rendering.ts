import type * as api from '#api';
import type { Record as DnsRecord, StoredName } from '#contracts/subdomains/v1/records';
import type { CertificateName } from '#contracts/subdomains/v1/subdomains';
import type { Owner } from '#contracts/tenancy/v1/tenancy';
import { sourceNames, tlpName } from '../../enum-names.js';
import { renderCof } from '../../passive-dns/rendering.js';

/** Tells the importer that a line's text is exact and its extension keys are ours. */
const EXPORT_VERSION = { recon: 1 } as const;

/** Common Output Format, extended by all else that is stored. */
export function renderRecord(record: DnsRecord): api.DnsRecord {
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
  return { ...renderRecord(record), ...EXPORT_VERSION };
}

export function renderExportedName({ sighting, nxdomainAt, owner }: StoredName): api.ExportedName {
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
    ...EXPORT_VERSION,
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
