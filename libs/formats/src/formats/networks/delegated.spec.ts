import { problem, readFile, refusal, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('delegated')[0]!.toString();

it('splits counts that are no power of two, and keeps runs of AS numbers', async () => {
  const held = { rir: 'RIPE NCC', country: 'NA', status: 'allocated', date: '2010-07-12' };
  expect(await readFile(SAMPLE)).toMatchObject({
    accepted: 4,
    allocations: [
      { prefix: '192.0.2.0/25', ...held },
      { prefix: '192.0.2.128/26', ...held },
      { prefix: '198.51.100.0/24', country: '', status: 'reserved', date: '' },
      { prefix: '2001:db8::/32', country: '', status: 'available', date: '' },
    ],
    systems: [{ first: 64496, last: 64499, allocation: { country: 'EU', date: '1993-09-01' } }],
    snapshot: { source: 'delegated-ripencc', at: Date.parse('2024-03-01') / 1000 },
  });
});

it('refuses a download that stops at any line', async () => {
  const lines = SAMPLE.trimEnd().split('\n');
  for (let kept = 1; kept < lines.length; kept++) {
    await expect(readFile(`${lines.slice(0, kept).join('\n')}\n`)).rejects.toMatchObject(
      refusal(/truncated.*promises 4/),
    );
  }
});

it.each([
  ['has lost its header', SAMPLE.slice(SAMPLE.indexOf('\n'))],
  ['joins two registries', SAMPLE + SAMPLE.replaceAll('ripencc', 'arin')],
])('needs a source for a file that %s', async (_, content) => {
  await expect(readFile(content)).rejects.toMatchObject(refusal(/is needed/));
  expect(await readFile(content, { source: 'mine' })).toMatchObject({ source: 'mine', skipped: 0 });
});

it.each([
  ['|192|', '|0|', /not a count/],
  ['|192|', '|4294967296|', /runs past/],
  ['20100712', '20100231', /not a date/],
  ['allocated', 'alloc', /not the status/],
  ['|NA|', '|Namibia|', /not a country/],
])('reports %s written as %s', async (good, bad, reason) => {
  expect((await readFile(SAMPLE.replace(good, bad))).problems).toEqual([problem(5, reason)]);
});
