import { problem, readFile, refusal, samplesOf } from '#test/imports';

const ONE = samplesOf('endoflife')[0]!.toString();
const BARE = '[{"cycle":"1.27","eol":false},{"cycle":"1.20","eol":"2022-05-24"},{"cycle":"0.5","eol":true}]';
const CYCLES = [
  { product: 'nginx', cycle: '1.27', endOfLife: '', ended: false },
  { product: 'nginx', cycle: '1.20', endOfLife: '2022-05-24', ended: false },
  { product: 'nginx', cycle: '0.5', endOfLife: '', ended: true },
];

it('reads one product, many, and the older list alike', async () => {
  const { result } = JSON.parse(ONE);
  const many = await readFile(JSON.stringify({ total: 2, result: [result, { ...result, name: 'php' }] }));
  expect(many.cycles).toEqual([...CYCLES, ...CYCLES.map((cycle) => ({ ...cycle, product: 'php' }))]);
  expect((await readFile(ONE)).cycles).toEqual(CYCLES);
  expect((await readFile(BARE, { source: 'nginx' })).cycles).toEqual(CYCLES);
});

it('takes the source for the product only where the file names none', async () => {
  await expect(readFile(BARE)).rejects.toMatchObject(refusal(/--source nginx/));
  expect((await readFile(ONE, { source: 'php' })).cycles).toEqual(CYCLES);
});

it.each([
  ['2022-05-24', '2022-02-30', /2022-02-30/],
  ['"1.20"', '1.20', /quotation marks/],
])('skips a cycle whose %s is %s', async (good, bad, reason) => {
  const report = await readFile(BARE.replace(good, bad), { source: 'nginx' });
  expect(report).toMatchObject({ accepted: 2, problems: [problem(1, reason)] });
});

it("is shared, and so closed to a customer's key", async () => {
  await expect(readFile(ONE, { dnsOnly: true })).rejects.toMatchObject(
    refusal(/everyone shares/, 'forbidden'),
  );
});
