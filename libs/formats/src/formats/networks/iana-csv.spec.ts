import { readFile, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('iana-csv')[0]!.toString();

it('gives the same blocks and source as the XML', async () => {
  const { allocations, source } = await readFile(samplesOf('iana')[0]!);
  expect(await readFile(SAMPLE)).toMatchObject({ accepted: 2, allocations, source });
});
