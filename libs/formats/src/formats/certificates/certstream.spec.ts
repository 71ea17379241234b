import { ISSUER, LOGGED_AT, readCertified } from '#test/certified';
import { MODIFIED_AT, problem, samplesOf } from '#test/imports';

const [STREAM] = samplesOf('certstream');

it('reads new, old and domains-only messages, and passes over heartbeats', async () => {
  const both = { issuer: ISSUER, notBefore: 1_709_251_200, notAfter: 1_717_027_200 };
  expect((await readCertified(STREAM)).certified).toMatchObject([
    { ...both, name: 'example.com', seenAt: LOGGED_AT, organisation: 'Bücher, Ltd' },
    { name: 'www.example.com' },
    { ...both, name: 'mail.example.org', seenAt: LOGGED_AT + 60, organisation: '' },
    { name: 'vpn.example.net', seenAt: MODIFIED_AT, issuer: '' },
  ]);
});

it('keeps the whole messages of a capture that was stopped within one', async () => {
  const file = await readCertified(STREAM.subarray(0, -9));
  expect(file).toMatchObject({ accepted: 3, truncated: true, problems: [problem(4, /truncated/)] });
});
