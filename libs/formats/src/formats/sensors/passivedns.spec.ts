import { problem, readFile, samplesOf } from '#test/imports';

const [sample] = samplesOf('passivedns');

it('reads answers with their TTLs and counts, and failures as no answers', async () => {
  const file = await readFile(sample);
  expect(file.records).toEqual([
    'www.example.com A 192.0.2.1',
    'shop.example.com CNAME www.example.com',
    'example.com TXT a||B "c"\\255',
  ]);
  expect(file.observations[0]).toMatchObject({ firstSeen: 1700000000, minTtl: 300, count: 5 });
  expect(file.batches[0].negatives).toEqual([{ name: 'gone.example.com', at: 1700000000 }]);
});

it('reads a log with no counts', async () => {
  const file = await readFile('1700000000.1||192.0.2.9||192.0.2.53||IN||a.example.||A||192.0.2.1||300\n');
  expect(file.observations).toMatchObject([{ answer: '192.0.2.1', minTtl: 300, count: 1 }]);
});

it('says where a log is cut', async () => {
  expect(await readFile(sample.subarray(0, -4))).toMatchObject({
    accepted: 4,
    problems: [problem(5, /truncated/)],
  });
});
