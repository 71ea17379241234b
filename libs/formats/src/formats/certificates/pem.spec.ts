import { pemOf, readCertified, sampleNames } from '#test/certified';
import { MODIFIED_AT, problem, samplesOf } from '#test/imports';

const BUNDLE = samplesOf('pem')[0].toString();

it.each([
  ['a bundle', BUNDLE],
  ['files joined without a line ending', BUNDLE.replace('-----\n-----', '----------')],
  ["OpenSSL's output", `CONNECTED(00000003)\n 0 s:CN = example.com\n${BUNDLE}---\nDONE\n`],
  ['an indented bundle with CRLF', BUNDLE.replaceAll('\n', '\r\n    ')],
])('reads the names, issuer, validity and organisation in %s', async (_, text) => {
  expect(await readCertified(text)).toMatchObject({
    certified: sampleNames(MODIFIED_AT, MODIFIED_AT),
    skipped: 0,
  });
});

it('counts a mailbox, an authority and a key as skipped, and never quotes the key', async () => {
  const key = '-----BEGIN PRIVATE KEY-----\nc2VjcmV0\n-----END PRIVATE KEY-----\n';
  const file = await readCertified(key + pemOf('mailbox') + pemOf('authority'));
  expect(file.hosts).toEqual(['a.example.com']);
  expect(file.problems.map(({ reason }) => reason)).toEqual([
    '"PRIVATE KEY" is not a certificate',
    expect.stringMatching(/bob@mail.example.com.*mailbox/),
    '"Example CA" is a certificate that names no host',
  ]);
});

it.each([
  [/-----END.*\n/, /no END line/],
  [/\nMII/, /valid X.509/],
])('skips a block that lacks %s, and goes on', async (part, reason) => {
  const file = await readCertified(BUNDLE.replace(part, '\n'));
  expect(file).toMatchObject({ hosts: ['mail.example.org'], problems: [problem(1, reason)] });
});

it('says in which block the file broke off', async () => {
  const line = BUNDLE.split('\n').lastIndexOf('-----BEGIN CERTIFICATE-----') + 1;
  const file = await readCertified(BUNDLE.slice(0, -99));
  expect(file).toMatchObject({ accepted: 3, truncated: true, problems: [problem(line, /truncated/)] });
});
