import { readFile, samplesOf } from '#test/imports';

it('reads forward, reverse and unnamed types, each at its own time', async () => {
  const file = await readFile(samplesOf('rapid7')[0]);
  expect(file.records).toEqual([
    'www.example.com A 192.0.2.1',
    'example.com MX 10 mail.example.com',
    'example.com TXT v=spf1 -all',
    '1.2.0.192.in-addr.arpa PTR www.example.com',
    'example.com TYPE65280 00ff',
  ]);
  expect(file.observations[0]).toMatchObject({ firstSeen: 1700000000, minTtl: undefined });
});
