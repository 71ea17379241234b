import { problem, readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('addresses')[0].toString();

it('splits ranges exactly, and passes over remarks', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [
      '192.0.2.0/26',
      '192.0.2.64/30',
      '192.0.2.68/31',
      '192.0.2.70/32',
      '198.51.100.0/24',
      '2001:db8::1/128',
    ].map((prefix) => ({ prefix })),
    snapshot: { source: 'lab', at: Date.UTC(2024, 2, 1) / 1000 },
    category: 'attacks',
  });
});

it('refuses a list that is neither a feed nor a provider', async () => {
  await expect(readFile('192.0.2.1\n')).rejects.toMatchObject(refusal(/--feed.*--provider/));
});

it("is a provider's ranges and no blocklist with a provider", async () => {
  expect(await readFile('192.0.2.0/24', { provider: 'example' })).toMatchObject({
    ranges: [{ prefix: '192.0.2.0/24' }],
    entries: [],
    snapshot: { source: 'example' },
  });
});

it('keeps the dates and reasons of a table', async () => {
  expect((await readFile(samplesOf('addresses')[1])).feedEntries).toMatchObject([
    { prefix: '192.0.2.1/32', firstSeen: Date.UTC(2024, 1, 1) / 1000 },
    { prefix: '198.51.100.0/24', reference: 'spam, mostly' },
  ]);
});

it.each(['IP\n192.0.2.0/24 # one\n', 'start;end\n192.0.2.0;192.0.2.255\n', 'network,mask\n192.0.2.0,24\n'])(
  'reads %j',
  async (content) => {
    expect(await readFile(content, { feed: 'lab' })).toMatchObject({ entries: ['192.0.2.0/24'], skipped: 0 });
  },
);

it.each(['192.0.2.9-192.0.2.1', '192.0.2.1-2001:db8::1', '192.0.2.0;192.0.2.9', '192.0.2.0 255.255.255.0'])(
  'reports %s rather than guess',
  async (line) => {
    const file = await readFile(`${line}\n203.0.113.1\n`, { feed: 'lab' });
    expect(file).toMatchObject({ entries: ['203.0.113.1/32'], skipped: 1 });
  },
);

it.each([
  ['an HTML page', '<html>\n<body>Try again</body>\n</html>\n', /HTML|nothing in the file is valid/],
  ['an empty body', '', /empty/],
  ['a cut address', '192.0.2.1\n192.0.', /truncated/],
  ['a cut length', '192.0.2.1\n198.51.100.0/2', /truncated/],
])('refuses %s in place of a feed', async (_, content, message) => {
  for (const format of ['', 'addresses']) {
    await expect(readFile(content, { feed: 'lab', format })).rejects.toMatchObject(refusal(message));
  }
});

it('asks for UTF-8 rather than keep a garbled reference', async () => {
  const table = Buffer.from('ip,reason\n192.0.2.1,spam\n192.0.2.2,\xf1\xef\xe0\xec\n', 'latin1');
  expect((await readFile(table, { feed: 'lab' })).problems).toEqual([problem(3, /UTF-8/)]);
});
