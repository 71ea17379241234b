import { problem, readFile, samplesOf } from '#test/imports';

const line = (fields: object) =>
  `${JSON.stringify({ url: 'https://example.com', status_code: 200, ...fields })}\n`;

it('reads the current layout and the older ones, and passes over failed probes', async () => {
  const { ports } = await readFile(samplesOf('httpx')[0]);
  expect(ports).toMatchObject([
    { host: 'www.example.com', address: '192.0.2.1', port: 443, service: 'https', seenAt: 1709294400 },
    {
      host: 'old.example.com',
      address: '192.0.2.2',
      port: 8080,
      service: 'http',
      products: [{ version: '7.4.3' }],
    },
    { host: '', address: '2001:db8::1', port: 80 },
  ]);
});

it.each([
  [
    'Apache/2.4.6 (CentOS) PHP/5.4.16',
    ['Apache HTTP Server:2.4.6', 'HSTS'],
    ['Apache HTTP Server|2.4.6 (CentOS)', 'PHP|5.4.16'],
  ],
  ['nginx', ['Nginx:1.24.0', 'Yoast SEO:24.6'], ['Nginx|1.24.0', 'Yoast SEO|24.6']],
  ['Microsoft-IIS/10.0', ['IIS:10.0'], ['IIS|10.0']],
  ['Google Frontend', [], ['Google Frontend|']],
  ['N.A.', [], []],
])('names each product of %s once', async (webserver, tech, expected) => {
  const { ports } = await readFile(line({ webserver, tech }));
  expect(ports[0].products.map(({ product, version }) => `${product}|${version}`)).toEqual(expected);
});

it('skips a bad record alone', async () => {
  const report = await readFile(line({}) + line({ host_ip: '192.0.2.256' }) + line({ url: 'http://a b' }));
  expect(report).toMatchObject({ accepted: 1, problems: [problem(2, /192.0.2.256/), problem(3, /a b/)] });
});

it("sends batches as the key's customer, and marks all but the last", async () => {
  const owner = { customer: 'acme', tlp: 0 };
  const { scans, ports } = await readFile(line({ webserver: 'x'.repeat(1000) }).repeat(2000), {
    owner,
    dnsOnly: true,
  });
  expect(ports).toHaveLength(2000);
  expect(scans.map((batch) => `${batch.owner?.customer} ${batch.moreFollows}`)).toEqual([
    'acme true',
    'acme true',
    'acme false',
  ]);
});
