import { LOGGED_AT, readCertified, sampleNames } from '#test/certified';
import { problem, samplesOf } from '#test/imports';

it('gives what the data tile gives, but for the issuer and validity', async () => {
  const unknown = { issuer: '', notBefore: 0, notAfter: 0 };
  const expected = sampleNames(LOGGED_AT, LOGGED_AT + 60).map((name) => ({ ...name, ...unknown }));
  expect((await readCertified(samplesOf('ct-names')[0])).certified).toEqual(expected);
});

it.each([
  ['a time in seconds', '1709294400123', '1709294400', /milliseconds/],
  ['an organisation in an unknown code page', 'Bücher', '\xcf\xf0\xe8\xec\xe5\xf0', /save the file as UTF-8/],
])('skips an entry with %s', async (_, part, replacement, reason) => {
  const text = samplesOf('ct-names')[0].toString().replace(part, replacement);
  const file = await readCertified(Buffer.from(text, 'latin1'));
  expect(file).toMatchObject({ hosts: ['mail.example.org'], problems: [problem(1, reason)] });
});
