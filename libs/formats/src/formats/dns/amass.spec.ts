import { readFile, samplesOf } from '#test/imports';

it('reads a name with its addresses, or alone', async () => {
  expect(await readFile(samplesOf('amass')[0])).toMatchObject({
    records: ['www.example.com A 192.0.2.1', 'www.example.com AAAA 2001:db8::1'],
    names: ['old.example.com'],
  });
});
