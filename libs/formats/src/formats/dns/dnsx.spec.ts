import { readFile, samplesOf } from '#test/imports';

const lookup = (fields: object) =>
  readFile(JSON.stringify({ host: 'a.example.com', ttl: 300, resolver: ['192.0.2.53:53'], ...fields }));

it('takes owners and TTLs from the records in `all`, and counts each once', async () => {
  expect((await readFile(samplesOf('dnsx')[0])).observations).toMatchObject([
    { name: 'shop.example.com', type: 'CNAME', count: 1, minTtl: 280, maxTtl: 300, lastSeen: 1700000000 },
    { name: 'www.example.com', type: 'A', minTtl: 60 },
  ]);
});

it("does not give a record the line's TTL", async () => {
  expect((await lookup({ a: ['192.0.2.1'] })).observations).toMatchObject([{ minTtl: undefined }]);
});

it('reads listed aliases as a chain, whose end owns the addresses', async () => {
  expect((await lookup({ a: ['192.0.2.1'], cname: ['b.example.com', 'c.example.com'] })).records).toEqual([
    'a.example.com CNAME b.example.com',
    'b.example.com CNAME c.example.com',
    'c.example.com A 192.0.2.1',
  ]);
});

it('keeps a host with no record of its own, unless it does not exist', async () => {
  const all = ['example.com.\t60\tIN\tSOA\tns.example.com. admin.example.com. 1 2 3 4 5'];
  expect((await lookup({ all, status_code: 'NOERROR' })).names).toEqual(['a.example.com']);
  expect((await lookup({ all, status_code: 'NXDOMAIN' })).batches).toMatchObject([
    { names: [], negatives: [{ name: 'a.example.com' }] },
  ]);
});

it('files a reverse lookup under its reverse name', async () => {
  expect((await lookup({ host: '2001:db8::1', ptr: ['a.example.com'] })).records).toEqual([
    `1.${'0.'.repeat(23)}8.b.d.0.1.0.0.2.ip6.arpa PTR a.example.com`,
  ]);
});
