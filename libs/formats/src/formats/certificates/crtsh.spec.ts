import { ISSUER, LOGGED_AT, readCertified } from '#test/certified';
import { problem, samplesOf } from '#test/imports';
import { parseCrtshRow } from './crtsh.js';

const [SEARCH] = samplesOf('crtsh');

it('reads the current layout and the old', async () => {
  const all = { issuer: ISSUER, notBefore: 1_709_251_200, notAfter: 1_717_027_200, organisation: '' };
  expect((await readCertified(SEARCH)).certified).toEqual([
    ...['*.example.com', 'www.example.com', 'example.com'].map((name) => ({
      ...all,
      name,
      seenAt: LOGGED_AT,
    })),
    { ...all, name: 'mail.example.org', seenAt: LOGGED_AT + 60 },
  ]);
});

it('stores the name, and skips and counts the mailbox', async () => {
  const file = await readCertified(JSON.stringify([{ name_value: 'a.example.com\nbob@mail.example.com' }]));
  expect(file).toMatchObject({ hosts: ['a.example.com'], skipped: 1, problems: [problem(1, /mailbox/)] });
});

it.each(['Example Ltd.', '192.0.2.1', 'printer'])('takes no name from the common name %s', async (title) => {
  const file = await readCertified(JSON.stringify([{ name_value: 'a.example.com', common_name: title }]));
  expect(file).toMatchObject({ hosts: ['a.example.com'], skipped: 0 });
});

it.each([
  ['CN=Example CA, O=Example, Inc., C=US', ISSUER],
  [` ${ISSUER.replaceAll(' ', '\u00a0')} `, ISSUER],
  ['Example CA', 'Example CA'],
  ['O=B\\C3\\BCcher, CN="a, CN=b"', 'O=Bücher, CN="a, CN=b"'],
])('writes the issuer %s as other formats do', (written, issuer) => {
  expect(parseCrtshRow({ name_value: 'example.com', issuer_name: written }).issuer).toBe(issuer);
});

it('reads a certificate that never expires', () => {
  expect(parseCrtshRow({ name_value: 'example.com', not_after: '9999-12-31T23:59:59' }).notAfter).toBe(
    253_402_300_799,
  );
});

it('keeps the whole rows of an answer that ends early', async () => {
  const file = await readCertified(SEARCH.subarray(0, -20));
  expect(file).toMatchObject({ accepted: 3, truncated: true, problems: [problem(1, /after record 1/)] });
});
