import type { CertificateName } from '#contracts/subdomains/v1/subdomains';
import { type Certificate, type JsonObject, validityOf } from '#formats';
import { Malformed } from '#net';
import type { CertificateSearch } from './certificate-search.js';
import type { Target } from './target.js';

/** The names in a page of certificates that belong to the domain, and a count of what was left out. */
export function certifiedNames(
  rows: readonly JsonObject[],
  search: CertificateSearch,
  target: Target,
  now: number,
): { certified: CertificateName[]; ignored: number } {
  const certified: CertificateName[] = [];
  let ignored = 0;
  for (const row of rows) {
    try {
      const certificate = search.parse(row);
      const facts = factsOf(certificate, now);
      const texts = new Set([...certificate.names, ...certificate.commonNames]);
      if (texts.size === 0) ignored++;
      for (const text of texts) {
        const name = target.nameIn(text);
        if (name) certified.push({ ...facts, name });
        else ignored++;
      }
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      ignored++;
    }
  }
  return { certified, ignored };
}

function factsOf(
  { seenAt, issuer, notBefore, notAfter, organisation }: Certificate,
  now: number,
): Omit<CertificateName, 'name'> {
  return {
    // Without a log's time, the start of validity is close, and is the same at every discovery.
    seenAt: Math.min(validityOf(seenAt ?? notBefore) || now, now),
    issuer: issuer.toWellFormed(),
    notBefore: validityOf(notBefore),
    notAfter: validityOf(notAfter),
    organisation,
  };
}
