import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { problem, readFile, refusal, samplesOf } from '#test/imports';

const inZone = (text: string) => readFile(`$ORIGIN example.com.\nok A 192.0.2.9\n${text}`);

it('reads origins, inherited owners, units, parentheses and quoting', async () => {
  const file = await readFile(samplesOf('zone')[0]);
  expect(file.records).toEqual([
    'example.com SOA ns.example.com admin.example.com 2024030101 86400 1800 2419200 5400',
    'example.com NS ns.example.com',
    'example.com MX 10 mail.example.net',
    'www.example.com A 192.0.2.1',
    'www.example.com AAAA 2001:db8::1',
    '_sip._tcp.example.com SRV 0 5 5060 example.com',
    '*.dev.example.com TXT a;b (c) "d" café \\255',
  ]);
  expect(file.observations.map(({ minTtl }) => minTtl)).toEqual([300, 300, 300, 60, 3600, 300, 300]);
  expect(file.observations[0].sources).toEqual([SourceKind.ZONE]);
});

it.each([
  ['@ DS 1 8 2 ( ab\n cd )', ['example.com DS 1 8 2 ABCD']],
  ['@ CAA 0  issue "ca.example; a=b"', ['example.com CAA 0 issue "ca.example; a=b"']],
  ['@ HTTPS 1 Svc alpn="h2,h3"', ['example.com HTTPS 1 svc.example.com alpn="h2,h3"']],
  ['$GENERATE 1-3/2 h${9,3} A 192.0.2.$', ['h010.example.com A 192.0.2.1', 'h012.example.com A 192.0.2.3']],
  ['$GENERATE 1-1 @ MX "10 mx$"', ['example.com MX 10 mx1.example.com']],
])('reads %j', async (text, records) => {
  expect((await inZone(text)).records.slice(1)).toEqual(records);
});

it.each([
  ['$INCLUDE other.zone', /not followed/],
  ['$GENERATE 0-999999 h$ A 192.0.2.1', /range of up to/],
  ['a TXT "open', /unfinished quotation/],
  ['a BOGUS x', /not a DNS record type/],
  ['@ SOA ns admin 1 2', /seven fields/],
  ['a 1.500 A 192.0.2.1', /not a number of seconds/],
  ['@ SOA ns admin 1 1,500 3 4 5', /not a number of seconds/],
  ['@ SOA ns admin (\n1 2', /truncated/],
])('reports %j, and keeps the rest', async (text, reason) => {
  expect(await inZone(text)).toMatchObject({ accepted: 1, problems: [problem(3, reason)] });
});

it('does not give the records below a broken line to the owner above it', async () => {
  expect(await inZone('a TXT "open\n  A 192.0.2.1\n')).toMatchObject({ accepted: 1, skipped: 2 });
});

it('takes a missing origin from the SOA, or asks for it', async () => {
  const soa = 'IN SOA ns admin 1 2 3 4 5\nwww A 192.0.2.1\n';
  expect((await readFile(`example.com. ${soa}`)).records[1]).toBe('www.example.com A 192.0.2.1');
  await expect(readFile(`@ ${soa}`)).rejects.toMatchObject(refusal(/\$ORIGIN/));
});

it("reads only the answers in dig's output", async () => {
  const lines = [
    ';; QUESTION SECTION:',
    ';a.example.com. IN A',
    '',
    ';; ANSWER SECTION:',
    'a.example.com.\t5\tIN\tA\t192.0.2.1',
    '',
    ';; AUTHORITY SECTION:',
    'example.com.\t5\tIN\tNS\tns.example.com.',
    '',
    ';; Query time: 2 msec',
  ];
  expect(await readFile(lines.join('\n'))).toMatchObject({
    skipped: 0,
    observations: [{ answer: '192.0.2.1', minTtl: 5, sources: [SourceKind.DNS] }],
  });
});
