import { problem, readFile, samplesOf } from '#test/imports';

it('reads the same names from each layout, without the country, in chunks of any size', async () => {
  for (const sample of samplesOf('as-names')) {
    expect((await readFile(sample, {}, 3)).asNames).toEqual([
      { asn: 64496, name: 'EXAMPLE-AS Exämple, Inc.' },
      { asn: 64497, name: 'DOC-AS' },
    ]);
  }
});

it('reports a bad member and a cut, and keeps the rest', async () => {
  const file = await readFile('{"64496": "A \\"B\\", US", "64497": null, "x": "C", "64498": "D');
  expect(file).toMatchObject({ asNames: [{ asn: 64496, name: 'A "B"' }], truncated: true });
  expect(file.problems).toEqual([
    problem(2, /no name/),
    problem(3, /not an AS number/),
    problem(4, /truncated/),
  ]);
});
