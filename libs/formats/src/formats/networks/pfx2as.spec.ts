import { MODIFIED_AT, problem, readFile, refusal, samplesOf } from '#test/imports';

const [TABLE] = samplesOf('pfx2as');

it('reads every origin, the members of AS sets included', async () => {
  const file = await readFile(TABLE);
  expect(file.routes).toEqual([
    { prefix: '192.0.2.0/24', origins: [64496] },
    { prefix: '198.51.100.0/24', origins: [64497, 64498] },
    { prefix: '203.0.113.0/24', origins: [64499, 64500, 64501] },
    { prefix: '2001:db8::/32', origins: [65536] },
  ]);
  expect(file.snapshot).toEqual({ source: 'pfx2as', at: MODIFIED_AT, families: [] });
});

it('clears host bits and reads dotted AS numbers', async () => {
  expect((await readFile('192.0.2.7 24 1.10\n')).routes).toEqual([
    { prefix: '192.0.2.0/24', origins: [65546] },
  ]);
});

it('takes its source and time from the options, else from comments', async () => {
  const content = `# Recon-Source: lab\n# Recon-Date: 1970-01-02\n${TABLE.toString()}`;
  expect((await readFile(content)).snapshot).toMatchObject({ source: 'lab', at: 86_400 });
  expect((await readFile(content, { source: 'rv2', at: 5 })).snapshot).toMatchObject({
    source: 'rv2',
    at: 5,
  });
});

it('skips bad routes', async () => {
  const file = await readFile(`192.0.2.0\t33\t64496\n192.0.2.0\t24\t4294967296\noops\n${TABLE.toString()}`);
  expect(file.problems).toEqual([
    problem(1, /length/),
    problem(2, /not an AS number/),
    problem(3, /not a network/),
  ]);
});

it('refuses a table that stops in the middle of a line', async () => {
  await expect(readFile(TABLE.subarray(0, -9))).rejects.toMatchObject(refusal(/middle of line 4/));
});

it('refuses a table that is mostly something else', async () => {
  await expect(readFile('192.0.2.0\t24\t64496\n<p>\nError\n')).rejects.toMatchObject(
    refusal(/most of the file/),
  );
});

it('does not read a whole number with a point as a dotted AS number', async () => {
  const file = await readFile(`192.0.2.0\t24\t64496.0\n${TABLE.toString()}`);
  expect(file.problems).toEqual([problem(1, /not an AS number/)]);
});
