import { problem, readFile, samplesOf } from '#test/imports';

it('reads answers, names with none, and names that do not exist', async () => {
  const file = await readFile(samplesOf('massdns-json')[0]);
  expect(file.records).toEqual(['shop.example.com CNAME www.example.com', 'www.example.com A 192.0.2.1']);
  expect(file.observations[1]).toMatchObject({ lastSeen: 1700000000, minTtl: 60, maxTtl: 60 });
  expect(file.names).toEqual(['bare.example.com']);
  expect(file.batches[0].negatives).toEqual([{ name: 'gone.example.com', at: 1700000001 }]);
});

it('reads the older layout, and reports a lookup that failed', async () => {
  const lines = [
    { query_name: 'a.example.com.', resp_name: 'b.example.com.', resp_type: 'A', data: '192.0.2.1' },
    { name: 'c.example.com.', type: 'A', class: 'IN', status: 'SERVFAIL' },
  ];
  expect(await readFile(lines.map((line) => JSON.stringify(line)).join('\n'))).toMatchObject({
    records: ['b.example.com A 192.0.2.1'],
    names: [],
    problems: [problem(2, /SERVFAIL.*failed/)],
  });
});
