import { problem, readFile, samplesOf } from '#test/imports';

const LINES = samplesOf('nuclei')[0]!.toString();

it('reads lines and the export alike, without the checks that did not match', async () => {
  const { results } = await readFile(LINES);
  expect(results).toHaveLength(3);
  expect(results[0]).toEqual({
    host: 'www.example.com',
    address: '192.0.2.1',
    port: 8443,
    check: 'git-config:core',
    title: 'Git configuration: core',
    severity: 'medium',
    remediation: 'Deny access.',
    evidence: 'https://www.example.com:8443/.git/config',
    seenAt: 1709294400,
  });
  expect(results[1]).toMatchObject({ host: '', address: '192.0.2.2', port: 6379, severity: 'high' });
  expect((await readFile(`[${LINES.trim().split('\n').join()}]`)).results).toEqual(results);
});

it("does not give the target a third party's address", async () => {
  expect((await readFile(LINES)).results[2]).toMatchObject({ host: 'example.com', address: '', port: 0 });
});

it('skips a result of a severity that does not exist', async () => {
  const report = await readFile(LINES.replace('"high"', '"dire"'));
  expect(report).toMatchObject({ accepted: 2, problems: [problem(2, /"dire" is not one of/)] });
});

it('reports a title in an unknown code page, rather than garble it', async () => {
  const report = await readFile(Buffer.from(LINES.replace('Open Redis', '\xd2\xee\xe7\xe5'), 'latin1'));
  expect(report).toMatchObject({ accepted: 2, problems: [problem(2, /as UTF-8/)] });
});
