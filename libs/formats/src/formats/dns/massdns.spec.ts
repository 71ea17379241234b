import { readFile, samplesOf } from '#test/imports';

it('reads each record under its own owner', async () => {
  expect((await readFile(samplesOf('massdns')[0])).records).toEqual([
    'shop.example.com CNAME www.example.com',
    'www.example.com A 192.0.2.1',
    'example.com TXT v=spf1 -all',
  ]);
});

it('dates records by the question above them', async () => {
  const file = await readFile(
    '192.0.2.53:53 1700000000 NOERROR a.example.com. IN A\n\ta.example.com. A 192.0.2.1\n',
  );
  expect(file).toMatchObject({ skipped: 0, observations: [{ lastSeen: 1700000000 }] });
});
