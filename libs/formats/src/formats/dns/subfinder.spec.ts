import { problem, readFile, samplesOf } from '#test/imports';

it('reads a host with its address, or as a name', async () => {
  expect(await readFile(samplesOf('subfinder')[0])).toMatchObject({
    records: ['www.example.com A 192.0.2.1'],
    names: ['old.example.com'],
  });
});

it('keeps the whole lines of a file that was cut, and says where', async () => {
  expect(await readFile(samplesOf('subfinder')[0].subarray(0, -20))).toMatchObject({
    accepted: 1,
    truncated: true,
    problems: [problem(2, /truncated/)],
  });
});
