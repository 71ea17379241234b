import { problem, readFile, samplesOf } from '#test/imports';

const [json, table] = samplesOf('zeek');
const row = (qtype: number | undefined, answers: string[], more: object = {}) =>
  `${JSON.stringify({ ts: 1700000000, trans_id: 1, query: 'a.example', qtype, answers, ...more })}\n`;

it('reads the same from TSV and JSON, and leaves NetBIOS out', async () => {
  const file = await readFile(table);
  expect(file.records).toEqual([
    'www.example.com CNAME edge.example.net',
    'edge.example.net A 192.0.2.1',
    'example.com TXT Ab,cde',
    'example.com MX mail.example.com',
  ]);
  expect(file.observations[1]).toMatchObject({ firstSeen: 1700000000, minTtl: 60 });
  expect(file.batches[0].negatives).toEqual([{ name: 'gone.example.com', at: 1700000000 }]);
  expect((await readFile(json)).batches).toEqual(file.batches);
});

it('gives no owner to an address behind a long chain, and says so', async () => {
  expect(await readFile(row(1, ['b.example', 'c.example', '192.0.2.1']))).toMatchObject({
    records: ['a.example CNAME b.example'],
    names: ['c.example'],
    problems: [problem(1, /2 aliases/)],
  });
});

it.each([
  [
    28,
    ['b.example', 'RRSIG 5 example', '2001:db8::1'],
    ['a.example CNAME b.example', 'b.example AAAA 2001:db8::1'],
  ],
  [1, ['DS.example', '<unknown type=39>'], ['a.example CNAME ds.example']],
  [12, ['b.example', 'c.example'], ['a.example PTR b.example', 'a.example PTR c.example']],
  [
    12,
    ['1.0/25.in-addr.arpa', 'b.example'],
    ['a.example CNAME 1.0/25.in-addr.arpa', '1.0/25.in-addr.arpa PTR b.example'],
  ],
  [16, ['TXT 9 é\\xff TXT 1 TXT 1 x'], ['a.example TXT é\\255 TXT 1x']],
  [16, ['v=bare text', 'SPF is off'], ['a.example TXT v=bare text', 'a.example TXT SPF is off']],
  [undefined, ['192.0.2.1'], ['a.example A 192.0.2.1']],
])('reads type %s answered with %j', async (qtype, answers, records) => {
  expect(await readFile(row(qtype, answers))).toMatchObject({ records, skipped: 0 });
});

it.each([
  [255, {}],
  [15, { TTLs: [300, 60] }],
])('keeps only the names where type %d leaves the types open', async (qtype, more) => {
  const file = await readFile(row(qtype, ['b.example', 'c.example'], more));
  expect(file).toMatchObject({ records: [], names: ['b.example', 'c.example'], skipped: 1 });
});

it('invents no TTL, and reads milliseconds', async () => {
  const { observations } = await readFile(row(1, ['192.0.2.1'], { ts: 1700000000250 }));
  expect(observations).toMatchObject([{ minTtl: undefined, firstSeen: 1700000000 }]);
});

it.each([
  [json, 5],
  [table, 11],
])('keeps the whole rows of a log that is cut (%#)', async (log, line) => {
  const file = await readFile(log.subarray(0, -15));
  expect(file).toMatchObject({ accepted: 4, truncated: true, problems: [problem(line, /truncated/)] });
});

it.each([null, '', 'soon'])('does not take a TTL of %j for zero', async (ttl) => {
  const file = await readFile(row(1, ['192.0.2.1'], { TTLs: [ttl] }) + row(1, ['192.0.2.2']));
  expect(file).toMatchObject({ accepted: 1, problems: [problem(1, /not a TTL/)] });
});

it('passes over comments', async () => {
  expect(await readFile(`// exported\n${row(1, ['192.0.2.1'])}`)).toMatchObject({ accepted: 1, skipped: 0 });
});
