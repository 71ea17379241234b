import { problem, readFile, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('oracle')[0]!.toString();

it('reads a range once for each tag, or once if it has none', async () => {
  const region = 'us-phoenix-1';
  expect(await readFile(SAMPLE)).toMatchObject({
    ranges: [
      { prefix: '192.0.2.0/24', service: 'OSN', region },
      { prefix: '192.0.2.0/24', service: 'OBJECT_STORAGE', region },
      { prefix: '198.51.100.0/24', service: '', region },
    ],
    snapshot: { source: 'oracle', at: 1_709_294_400 },
  });
});

it('loses only the range that is not valid', async () => {
  expect(await readFile(SAMPLE.replace('"cidr"', '"cdir"'))).toMatchObject({
    ranges: [{ prefix: '198.51.100.0/24' }],
    problems: [problem(4, /cidr.*missing/)],
  });
});
