import fc from 'fast-check';

// None of these is a URL or a file's path, so none can lead the collector anywhere.
const ODD_TEXT = [
  [
    '',
    ' ',
    '\0',
    'a\0b',
    '\ud800',
    'a\udfffb',
    '\r\nX-Injected: 1',
    '\u001b[2J\u009b\u202e',
    'İß😀',
    '\uffff',
  ],
  [
    "'",
    '"',
    "'; SELECT 1/0 --",
    '\\',
    '%',
    '%zz',
    '_',
    '$1',
    '?',
    '*',
    '{a,"b}',
    '<a>&]]>',
    '=1+1',
    '-',
    ',',
  ],
  ['__proto__', 'constructor', 'toString', 'null', 'NaN', '-1', '0', '1.5', '1e400', '65536', '2147483647'],
  ['2147483648', '4294967295', '4294967296', '9007199254740991', '9007199254740993', '9'.repeat(400)],
  ['0000-00-00', '0001-01-01', '1970-01-01', '2024-02-30', '2106-02-07', '9999-12-31', '2024-01-01T24:00+99'],
  ['0.0.0.0/0', '::/0', '::', '::ffff:192.0.2.1', '192.0.2.1/33', 'xn--', 'a..example', '*.example.com'],
  'x'.repeat(3000),
  // Text that does not compress, and so is too long for a row of an index.
  Array.from({ length: 1000 }, (_, index) => String.fromCodePoint(0x4e00 + ((index * 7919) % 20_000))).join(
    '',
  ),
].flat();
const ODD_NUMBERS = [
  0,
  -1,
  0.5,
  65_536,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
  2 ** 32,
  2 ** 53,
  -(2 ** 53),
  1e308,
];

export const oddText = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(...ODD_TEXT) },
  { weight: 2, arbitrary: fc.constantFrom('\0', 'a\0b', 'a\udfffb') },
  { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 12 }) },
);
export const oddNumber = fc.constantFrom(...ODD_NUMBERS);

export const shapeless = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    oddText,
    oddNumber,
    fc.constantFrom(null, true, false),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(oddText, tie('value'), { maxKeys: 3 }),
  ),
})).value;

/** On loopback, which the collector refuses, or not URLs at all. */
export const URLS = [
  'http://127.0.0.1:9/a',
  'https://u:p@[::1]:9/\0',
  'http://[',
  'http://\0',
  'http://',
  '\ud800',
];

const DOMAINS = ['example.com', 'www.example.com', 'example.net', 'example'];
const ADDRESSES = ['192.0.2.10', '198.51.100.20', '2001:db8::1'];
const PREFIXES = ['192.0.2.0/24', '198.51.100.0/25', '2001:db8::/32'];

/** What a parameter of such a name would usually hold, in the sample's terms. */
const USUAL: [name: RegExp, values: unknown[]][] = [
  [/^asset$/, ['example.com', 'www.example.com']],
  [/^infrastructure$/, ['198.51.100.0/25']],
  [/^infrastructure_type$/, ['cidr']],
  [/^(query|target|assets\.asset)$/, [...DOMAINS, ...ADDRESSES]],
  [/domain/, DOMAINS],
  [/address/, ADDRESSES],
  [/cidr/, PREFIXES],
  [/^asns?$/, [64_496, 64_497]],
  [/^length$/, [24, 32]],
  [/date|seen|^(at|since|until|before|modified_at)$/, ['2021-06-01', '2025-03-01']],
  [/^expires_at$/, ['2100-01-01']],
  [/^interval$/, [3600]],
  [/limit|count$|offset|cursor/, [1, 2]],
  [/type$/i, ['A', 'TXT']],
  [/^rrClass$/, ['IN']],
  [/^tlp$/, ['white', 'amber']],
  [/importance/, ['high', 'none']],
  [/^count(r?y|ries)/, ['NL', 'US']],
  [/^region$/, ['Europe']],
  [/^(sort|fields)$/, ['name', '-name', 'asset', 'email']],
  [/^format$/, ['', 'cof']],
  [/^from$/, ['']],
];

export function usualFor(name: string) {
  return USUAL.find(([pattern]) => pattern.test(name))?.[1];
}

export const HEADERS: Record<string, string[]> = {
  accept: ['application/x-ndjson', 'text/csv', 'application/xml', 'application/yaml', '*/*;q=x'],
  'accept-encoding': ['gzip;q=0', 'identity;q=0', '*;q=x'],
  'content-encoding': ['gzip'],
  'content-type': ['application/json', 'multipart/form-data', ';'],
  'if-modified-since': ['Fri, 31 Dec 9999 23:59:59 GMT'],
  'x-api-key': ['wrong'],
  'x-forwarded-for': ['192.0.2.1'],
  'x-request-id': ['mine'],
  authorization: ['Basic AAA6AA==', 'Bearer'],
  host: ['recon.example'],
  range: ['bytes=9-1'],
  traceparent: ['00-0-0-00'],
};

/** Files of several formats, around a piece of text. */
export const FILES: ((text: string) => string)[] = [
  (text) => text,
  (text) => `new.example.com\n${text}.example.com\n`,
  (text) => `192.0.2.7\n192.0.2.8 ; ${text}\n`,
  (text) =>
    `${JSON.stringify({ rrname: 'example.com', rrtype: 'TXT', rdata: text, time_first: 1, time_last: 2 })}\n`,
  (text) =>
    JSON.stringify({
      'template-id': text,
      info: { name: text, severity: 'low' },
      host: 'www.example.com',
      'matched-at': 'www.example.com:443',
      timestamp: '2025-01-01T00:00:00Z',
    }),
  (text) => JSON.stringify([{ 'short-team-name': text, host: text }]),
  (text) => JSON.stringify({ companies: [{ name: 'Imported', industry: text, registry_names: [text] }] }),
];

/** For a schema that leaves its keys open, as that of a team does. The first is needed. */
export const OPEN_KEYS = ['short-team-name', 'host', 'country-code', '-recon-asns', '-recon-domains', '-own'];
