import { readFile, samplesOf } from '#test/imports';

it('reads names with sources and addresses', async () => {
  expect(await readFile(samplesOf('amass-text')[0])).toMatchObject({
    records: [
      'www.example.com A 192.0.2.1',
      'www.example.com AAAA 2001:db8::1',
      'mail.example.com A 192.0.2.2',
    ],
    names: ['old.example.com'],
  });
});

it('reads the DNS edges of a graph', async () => {
  const edges = [
    'example.com (FQDN) --> mx_record --> mail.example.com (FQDN)',
    'mail.example.com (FQDN) --> a_record --> 192.0.2.1 (IPAddress)',
    '192.0.2.0/24 (Netblock) --> contains --> 192.0.2.1 (IPAddress)',
  ];
  expect(await readFile(edges.join('\n'))).toMatchObject({
    records: ['example.com MX mail.example.com', 'mail.example.com A 192.0.2.1'],
    skipped: 0,
  });
});
