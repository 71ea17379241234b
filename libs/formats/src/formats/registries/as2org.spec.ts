import { readFile, samplesOf } from '#test/imports';

it('names an AS for its organisation, or else by its own name', async () => {
  expect(await readFile(samplesOf('as2org')[0])).toMatchObject({
    accepted: 2,
    asNames: [
      { asn: 64496, name: 'Example, Inc.' },
      { asn: 64497, name: 'DOC-AS' },
    ],
  });
});
