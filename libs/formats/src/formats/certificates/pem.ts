import { Malformed } from '#net';
import type { Format } from '../format.js';
import { addCertificate } from './certificate.js';
import { MAX_CERTIFICATE_BYTES, parseCertificate } from './x509.js';

const CERTIFICATE = /^(?:X509 |TRUSTED )?CERTIFICATE$/;
const BOUNDARY = /-----(BEGIN|END)\s([A-Z\d ]{1,40})-----/;
const FIRST_LINE = /^\s*-----BEGIN (?:X509 |TRUSTED )?CERTIFICATE-----/;

interface Block {
  readonly label: string;
  readonly line: number;
  base64: string;
}

/** Certificates in PEM (RFC 7468), among any other text. Other blocks, such as keys, are never kept or quoted. */
export const pem: Format<'dns'> = {
  name: 'pem',
  kinds: ['dns'],
  recognises: (sample) => sample.rawLines.some((line) => FIRST_LINE.test(line)),

  async read(input, sink) {
    let open: Block | undefined;
    const readBlock = ({ label, base64 }: Block): void => {
      if (!CERTIFICATE.test(label)) throw new Malformed(label, 'is not a certificate');
      addCertificate(sink, parseCertificate(Buffer.from(base64, 'base64')));
    };
    await input.rawLines((text, line) => {
      // Joining files that lack a last line ending puts two boundaries on one line.
      const parts = text.split(BOUNDARY);
      for (let at = 0; at < parts.length; at += 3) {
        const [body = '', edge, label = ''] = parts.slice(at, at + 3);
        if (open && open.base64.length < 2 * MAX_CERTIFICATE_BYTES) open.base64 += body.trim();
        if (edge === undefined) break;
        if (open) input.record(open.line, edge === 'END' ? readBlock : refuseUnended, open);
        else if (edge === 'END') input.record(line, refuseUnbegun, label);
        open = edge === 'BEGIN' ? { label, line, base64: '' } : undefined;
      }
    });
    if (open) throw input.truncated('the file is truncated: it ends within a PEM block', open.line);
  },
};

function refuseUnended({ label }: Block): never {
  throw new Malformed(label, 'has no END line');
}

function refuseUnbegun(label: string): never {
  throw new Malformed(label, 'has no BEGIN line');
}
