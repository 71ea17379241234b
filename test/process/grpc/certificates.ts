import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import 'reflect-metadata';
import { generate } from 'selfsigned';

const ALGORITHM = { keyType: 'ec', algorithm: 'sha256' } as const;

/** A new authority and a certificate from it for loopback: as PEM, and as the variables that name their files. */
export async function issueCertificates(folder: string, name: string) {
  const authority = await generate([{ name: 'commonName', value: `${name} authority` }], {
    ...ALGORITHM,
    extensions: [{ name: 'basicConstraints', cA: true }],
  });
  const altNames = [{ type: 7, ip: '127.0.0.1' } as const, { type: 2, value: 'recon.test' } as const];
  const leaf = await generate([{ name: 'commonName', value: name }], {
    ...ALGORITHM,
    ca: { key: authority.private, cert: authority.cert },
    extensions: [{ name: 'subjectAltName', altNames }],
  });
  const tls = { ca: authority.cert, cert: leaf.cert, key: leaf.private };
  const variables: Record<string, string> = {};
  for (const [part, pem] of Object.entries(tls)) {
    writeFileSync((variables[`RECON_TLS_${part.toUpperCase()}`] = join(folder, `${name}-${part}.pem`)), pem);
  }
  return { tls, variables };
}
