import { problem, readFile, samplesOf } from '#test/imports';

it('reads a column for each type, and gives a lone alias the addresses', async () => {
  expect(await readFile(samplesOf('dnsx-csv')[0])).toMatchObject({
    records: [
      'www.example.com A 192.0.2.1',
      'www.example.com A 192.0.2.2',
      'www.example.com MX mail.example.com',
      'www.example.com TXT v=spf1 -all',
      'shop.example.com CNAME shop.example.net',
      'shop.example.net A 192.0.2.3',
    ],
    names: ['bare.example.com'],
  });
});

it('does not guess where one text ends and the next begins', async () => {
  expect(await readFile('txt,a,host\n"one, two",192.0.2.1,example.com\n')).toMatchObject({
    records: ['example.com A 192.0.2.1'],
    problems: [problem(2, /one TXT record or several/)],
  });
});
