import { problem, readFile, samplesOf } from '#test/imports';

const [sample] = samplesOf('suricata');
const event = (dns: object) =>
  `${JSON.stringify({ timestamp: '2024-03-01T00:00:00Z', event_type: 'dns', dns: { type: 'answer', rrname: 'a.example', ...dns } })}\n`;
const soa = {
  mname: 'NS.example',
  rname: 'h.example',
  serial: 1,
  refresh: 2,
  retry: 3,
  expire: 4,
  minimum: 0,
};

it('reads each answer of versions 1 to 3 once, among other events', async () => {
  const file = await readFile(sample);
  expect(file.records).toEqual([
    'a.example.com A 192.0.2.1',
    'b.example.com CNAME c.example.net',
    'c.example.net A 192.0.2.2',
    '_sip._udp.example.com SRV 0 5 5060 sip.example.com',
  ]);
  expect(file).toMatchObject({ accepted: 4, skipped: 0 });
  expect(file.observations[0]).toMatchObject({ firstSeen: 1700000000, minTtl: 60 });
});

it.each([
  [
    { grouped: { A: ['192.0.2.1'], CNAME: ['b.example'] } },
    ['a.example CNAME b.example', 'b.example A 192.0.2.1'],
  ],
  [{ answers: [{ rrname: 'example', rrtype: 'SOA', soa }] }, ['example SOA ns.example h.example 1 2 3 4 0']],
  [{ authorities: [{ rrname: 'example', rrtype: 'SOA', soa }] }, []],
  [{ rcode: 'NXDOMAIN', rrtype: 'SOA', ttl: 5 }, []],
])('reads %j', async (dns, records) => {
  expect(await readFile(event(dns))).toMatchObject({ records, accepted: records.length, skipped: 0 });
});

it('gives no owner to a grouped address behind several aliases', async () => {
  const file = await readFile(event({ grouped: { A: ['192.0.2.1'], CNAME: ['b.example', 'c.example'] } }));
  expect(file).toMatchObject({ records: ['a.example CNAME b.example'], names: ['c.example'], skipped: 1 });
});

it('reports a bad event, and a log that is cut', async () => {
  const file = await readFile(event({ answers: [null] }) + sample.toString().slice(0, -9));
  expect(file).toMatchObject({
    accepted: 3,
    problems: [problem(1, /not an object/), problem(6, /truncated/)],
  });
});
