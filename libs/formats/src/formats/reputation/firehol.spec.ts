import { fireholList, problem, readFile, refusal, samplesOf } from '#test/imports';

const NOON = Date.UTC(2024, 2, 1, 12) / 1000;
const addresses = (count: number) => Array.from({ length: count }, (_, index) => `192.0.2.${index}`);

it('takes the feed, the time and the category from the header', async () => {
  expect(await readFile(samplesOf('firehol')[0])).toMatchObject({
    entries: ['192.0.2.1/32', '198.51.100.0/25', '203.0.113.0/24'],
    snapshot: { source: 'firehol-test-scanners', at: NOON, families: [4] },
    category: 'attacks',
  });
});

it("does not say FireHOL twice in the names of FireHOL's own lists", async () => {
  const list = samplesOf('firehol')[0].toString().replace('# test_scanners', '# firehol_level1');
  expect((await readFile(list)).snapshot.source).toBe('firehol-level1');
});

it('lets the options override the header', async () => {
  const file = await readFile(fireholList(addresses(1), { date: 'some day' }), { feed: 'mine', at: 5 });
  expect(file.snapshot).toMatchObject({ source: 'mine', at: 5 });
});

it.each(['Fri Mar  1 12:00:00 PM UTC 2024', 'Fri 01 Mar 2024 12:00:00 PM UTC', '2024-03-01 12:00:00'])(
  'reads the date %s',
  async (date) => {
    expect((await readFile(fireholList(addresses(1), { date }))).snapshot.at).toBe(NOON);
  },
);

it('reads a mapped prefix as IPv4, and skips a bad entry', async () => {
  const file = await readFile(fireholList(['::ffff:192.0.2.0/120', 'oops', '198.51.100.9/24']));
  expect(file).toMatchObject({
    entries: ['192.0.2.0/24', '198.51.100.0/24'],
    problems: [problem(10, /oops/)],
  });
});

it('accepts an empty list that says so, or that is allowed', async () => {
  expect((await readFile(fireholList([]))).snapshot.families).toEqual([4]);
  const allowed = await readFile('', { format: 'firehol', feed: 'mine', allowEmpty: true });
  expect(allowed.snapshot.families).toEqual([4, 6]);
});

it.each([
  [
    'half a download',
    fireholList(addresses(5), { promised: '10 unique IPs' }),
    /promises 10 entries and it has 5/,
  ],
  [
    'half a download and an error page',
    fireholList([...addresses(6), ...Array(5).fill('<p>')], { promised: '10 unique IPs' }),
    /promises 10/,
  ],
  [
    'a cut that widens the last prefix',
    fireholList(['192.0.2.0/24'], { promised: '1 subnets, 256 unique IPs' }).slice(0, -2),
    /middle of line/,
  ],
  ['half a header', '# test_list\n# ipv4 hash:ip ipset\n', /--allow-empty/],
  ['a date that cannot be read', fireholList(addresses(1), { date: '03/04/2024' }), /--at/],
  ['two lists in one file', fireholList(addresses(1)).repeat(2), /more than one/],
])('refuses %s', async (_, content, message) => {
  await expect(readFile(content)).rejects.toMatchObject(refusal(message));
});

it('needs a feed for a list with no header', async () => {
  await expect(readFile('192.0.2.1\n', { format: 'firehol' })).rejects.toMatchObject({ field: 'feed' });
});
