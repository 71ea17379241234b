import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { problem, readFile, refusal, samplesOf } from '#test/imports';

it('finds columns by their headings', async () => {
  expect((await readFile(samplesOf('dns-csv')[0])).observations).toMatchObject([
    {
      name: 'www.example.com',
      answer: '192.0.2.1',
      firstSeen: 1700000000,
      lastSeen: 1700003600,
      count: 5,
      minTtl: 300,
    },
    { type: 'MX', answer: '10 mail.example.com' },
    { type: 'TXT', answer: 'Token=AbC, x' },
  ]);
});

it.each([
  [
    'time_first,time_last,zone_first,zone_last,count,bailiwick,rrname,rrtype,rdata\n,,"2020-09-13 12:26:40","2023-11-14 22:13:20",9,"com.","example.com.","NS","ns.example.com."',
    { firstSeen: 1600000000, count: 9, sources: [SourceKind.ZONE] },
  ],
  ['query;answer;timestamp\nexample.com;2001:db8::1;1700000000', { type: 'AAAA', lastSeen: 1700000000 }],
  ['host,type,priority,target\nexample.com,mx,10,mail.example.com', { answer: '10 mail.example.com' }],
  ['name,type,ip\nexample.com,CNAME,example.net', { answer: 'example.net' }],
])('reads %j', async (content, observation) => {
  expect(await readFile(content)).toMatchObject({ format: 'dns-csv', observations: [observation] });
});

it.each([
  ['www,A,192.0.2.1,1', /not a whole domain name/],
  ['a.example.com,,b.example.com,1', /has no type/],
  ['a.example.com,A,,1', /no answer/],
  ['a.example.com,A,192.0.2.1,1.000', /without the separator/],
])('skips %s', async (row, reason) => {
  const file = await readFile(`name,type,answer,count\n${row}\nexample.com,A,192.0.2.1,1\n`);
  expect(file).toMatchObject({ accepted: 1, problems: [problem(2, reason)] });
});

it('keeps a row that is marked private, private', async () => {
  const file = await readFile('name,type,answer,tlp\nexample.com,A,192.0.2.1,amber\n');
  expect(file.batches).toMatchObject([{ owner: { tlp: Tlp.AMBER } }]);
});

it('leaves other tables with a name and a type alone', async () => {
  expect((await readFile('host,type,ip\na.example.com,server,192.0.2.1\n')).format).toBe('host-ip');
  await expect(readFile('name,type,value\nwidth,int,3\n')).rejects.toMatchObject(refusal(/not recognised/));
});

it('reads counts and TTLs as spreadsheets write them', async () => {
  const counts = ['1234', '1234.0', '1234,00', '1,234', '1.234', '1 234', '1’234', '1,000,000'];
  const rows = counts.map((count, at) => `h${at}.example.com;A;192.0.2.1;${count};${count}\n`);
  const { observations } = await readFile(`name;type;answer;count;ttl\n${rows.join('')}`);
  expect(observations.map(({ count }) => count)).toEqual([...Array(7).fill(1234), 1_000_000]);
  expect(observations.map(({ minTtl }) => minTtl)).toEqual(observations.map(({ count }) => count));
});
