import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { MODIFIED_AT, problem, readFile, samplesOf } from '#test/imports';

const line = (fields: object) =>
  `${JSON.stringify({ rrname: 'a.example.com', rrtype: 'A', rdata: '192.0.2.1', ...fields })}\n`;

it('reads string and array rdata, trailing dots, numeric types and zone times', async () => {
  const file = await readFile(samplesOf('cof')[0]);
  expect(file.records).toEqual([
    'www.example.com A 192.0.2.1',
    'www.example.com A 192.0.2.2',
    'shop.example.com CNAME www.example.com',
    'example.com NS ns1.example.com',
  ]);
  expect(file.observations).toMatchObject([
    { firstSeen: 1700000000, lastSeen: 1700003600, count: 5, sources: [SourceKind.DNS] },
    { count: 5 },
    { count: 1 },
    { firstSeen: 1600000000, lastSeen: 1700000000, count: 90, sources: [SourceKind.ZONE] },
  ]);
});

it.each([
  [{ time_first: 20, time_last: 30, zone_time_first: 10, zone_time_last: 25 }, 10, 30],
  [{ time_last: 30.9 }, 30, 30],
  [{ time_first: '1970-01-01T00:00:10Z', time_last: '20' }, 10, 20],
  [{ time_first_ms: 10_500, time_last_rfc3339: '1970-01-01T01:00:20+01:00' }, 10, 20],
  [{ time_first: null }, MODIFIED_AT, MODIFIED_AT],
])('dates %j', async (times, firstSeen, lastSeen) => {
  expect((await readFile(line(times))).observations).toMatchObject([{ firstSeen, lastSeen }]);
});

it('keeps long and odd text as it is', async () => {
  const texts = ['Token=AbC', 'a\0b', ' padded ', 'x'.repeat(4096)];
  const file = await readFile(line({ rrtype: 'TXT', rdata: texts }));
  expect(file.observations.map(({ answer }) => answer)).toEqual(texts);
});

it.each([
  [line({ rdata: '2001:db8::1' }), /not an IPv4 address/],
  [line({ rrtype: 'BOGUS' }), /not a DNS record type/],
  [line({ rrname: undefined }), /"rrname" is missing/],
  [line({ rdata: [] }), /"rdata" is missing/],
  [line({ rdata: { a: 1 } }), /neither text nor a list/],
  [line({ count: -1 }), /not a count/],
  [line({ time_first: 1700000000000 }), /between 1970 and 2106/],
  [line({ time_first: 'last Tuesday' }), /not a time/],
  ['{"rrname": "a.exa\n', /not a JSON object/],
])('skips %s', async (bad, reason) => {
  expect(await readFile(bad + line({}))).toMatchObject({ accepted: 1, problems: [problem(1, reason)] });
});

it('keeps the good answers beside a bad one', async () => {
  expect(await readFile(line({ rdata: ['nope', '192.0.2.2'] }))).toMatchObject({ accepted: 1, skipped: 1 });
});

it("unquotes DNSDB's texts", async () => {
  const file = await readFile(line({ rrtype: 'TXT', rdata: ['"v=spf1 " "-all"', 'say "hi"'] }));
  expect(file.observations.map(({ answer }) => answer)).toEqual(['v=spf1 -all', 'say "hi"']);
});

it.each([
  ['{"cond":"succeeded"}\n', { skipped: 0, truncated: false }],
  ['{"cond":"limited","msg":"Result limit reached"}\n', { problems: [problem(4, /limit reached/)] }],
  ['', { truncated: true }],
])("reads DNSDB's frames that end in %j", async (end, outcome) => {
  const file = await readFile(`{"cond":"begin"}\n{"obj":${line({}).trim()}}\n{}\n${end}`);
  expect(file).toMatchObject({ format: 'cof', accepted: 1, ...outcome });
});

it('restores a full export, each line under its own owner', async () => {
  expect((await readFile(samplesOf('cof')[1])).batches).toMatchObject([
    {
      owner: { customer: 'acme', tlp: Tlp.RED },
      observations: [
        {
          answer: '"quoted"',
          rrclass: 'CH',
          count: 3,
          minTtl: 0,
          maxTtl: 60,
          sources: [SourceKind.DNS, SourceKind.LIVE],
        },
      ],
    },
    {
      owner: { customer: '', tlp: Tlp.WHITE },
      names: [{ name: 'old.example.com', firstSeen: 10, lastSeen: 20, sources: [SourceKind.CERTIFICATE] }],
      negatives: [{ name: 'old.example.com', at: 30 }],
    },
    {
      owner: { customer: 'acme', tlp: Tlp.WHITE },
      names: [],
      negatives: [{ name: 'gone.example.com', at: 40 }],
    },
  ]);
});

it('recognises a full export that has only names', async () => {
  expect(await readFile('{"rrname":"a.example.com","recon":1,"tlp":"white"}\n')).toMatchObject({
    format: 'cof',
    names: ['a.example.com'],
  });
});

it.each([
  [{ customer: 'acme' }, undefined, { customer: 'acme', tlp: Tlp.AMBER }],
  [{ tlp: 'white' }, { customer: 'acme', tlp: Tlp.UNSPECIFIED }, { customer: 'acme', tlp: Tlp.AMBER }],
  [{ tlp: 'red' }, { customer: 'acme', tlp: Tlp.GREEN }, { customer: 'acme', tlp: Tlp.RED }],
  [
    { customer: 'acme', tlp: 'white' },
    { customer: '', tlp: Tlp.RED },
    { customer: 'acme', tlp: Tlp.RED },
  ],
])('stores a line of %j, imported for %j, as privately as either says', async (marks, owner, stored) => {
  expect((await readFile(line(marks), { owner })).batches).toMatchObject([{ owner: stored }]);
});

it.each([
  [{ customer: 'other' }, { owner: { customer: 'acme', tlp: Tlp.AMBER } }, /not the customer/],
  [{ customer: 'other' }, { dnsOnly: true }, /not the customer/],
  [{ tlp: 'secret' }, {}, /not a TLP/],
])('skips a line of %j, imported with %j', async (marks, options, reason) => {
  expect(await readFile(line(marks) + line({}), options)).toMatchObject({
    accepted: 1,
    problems: [problem(1, reason)],
  });
});
