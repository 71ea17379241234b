export type Attribute = readonly [type: string, value: string];

const ORDER = ['C', 'ST', 'L', 'O', 'OU', 'CN'];
const WRITTEN = /(?:^|[,+] )([\w.]+)=(?:"((?:[^"\\]|\\.)*)"|(.*?))(?=[,+] [\w.]+=|$)/gs;

/**
 * Writes a name in the same way for every source. The order is fixed, as certstream does not keep the certificate's
 * own.
 */
export function formatDistinguishedName(attributes: readonly Attribute[]): string {
  return attributes
    .toSorted(([a], [b]) => rank(a) - rank(b))
    .map(([type, value]): Attribute => [type, value.replace(/\s+/g, ' ').trim()])
    .map(([type, value]) => `${type}=${/[,"]/.test(value) ? `"${value.replace(/["\\]/g, '\\$&')}"` : value}`)
    .join(', ');
}

/** Normalises a name from crt.sh, such as `C=US, O="Example, Inc.", CN=Example CA`. Other text is kept as it is. */
export function normaliseDistinguishedName(written: string): string {
  const text = written.replace(/\s+/g, ' ').trim();
  const found = [...text.matchAll(WRITTEN)];
  if (found[0]?.index !== 0) return text;
  return formatDistinguishedName(found.map(([, type, quoted, bare]) => [type!, unescaped(quoted ?? bare!)]));
}

/** Reads a name as node:crypto writes it, with an attribute a line. */
export function attributesInLines(text = ''): Attribute[] {
  return text.split(/\n| \+ /).flatMap((line): Attribute[] => {
    const equals = line.indexOf('=');
    return equals < 0 ? [] : [[line.slice(0, equals), unescaped(line.slice(equals + 1))]];
  });
}

export function valuesOf(attributes: readonly Attribute[], wanted: string): string[] {
  return attributes.filter(([type]) => type === wanted).map(([, value]) => value);
}

function rank(type: string): number {
  return ORDER.includes(type) ? ORDER.indexOf(type) : ORDER.length;
}

/** OpenSSL puts a backslash before a special character, and before each byte of UTF-8 in hexadecimal. */
function unescaped(value: string): string {
  return value.replace(
    /(?:\\[\dA-F]{2})+|\\(.)/gs,
    (bytes, special?: string) => special ?? Buffer.from(bytes.replaceAll('\\', ''), 'hex').toString(),
  );
}
