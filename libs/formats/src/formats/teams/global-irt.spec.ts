import { problem, readFile, refusal, samplesOf } from '#test/imports';

const TEAMS = JSON.parse(samplesOf('global-irt')[0]!.toString());

it.each([TEAMS, { total: 2, data: TEAMS }].map((body) => JSON.stringify(body)))(
  'keeps every property, and adds none',
  async (text) => expect((await readFile(text)).teams).toEqual(TEAMS),
);

it('reports each bad value, and keeps the rest of its team', async () => {
  const file = await readFile(
    [
      { 'short-team-name': 'A', 'country-code': 'Norway', '-recon-asns': ['x', 64496], '-x-y': { z: 1 } },
      { 'short-team-name': 'B', colour: 'red', host: 'a\0b', email: { at: 1 } },
      { email: 'cert@example.com' },
    ]
      .map((team) => JSON.stringify(team))
      .join('\n'),
  );
  expect(file.teams).toEqual([
    { 'short-team-name': 'A', '-recon-asns': ['64496'], '-x-y': '{"z":1}' },
    { 'short-team-name': 'B' },
  ]);
  expect(file.problems).toEqual([
    problem(1, /Norway.*country-code/),
    problem(1, /-recon-asns/),
    problem(2, /colour/),
    problem(2, /NUL/),
    problem(2, /not text.*email/),
    problem(3, /without a name/),
  ]);
});

it('refuses a list of no teams', async () => {
  await expect(readFile('[]', { format: 'global-irt' })).rejects.toMatchObject(refusal(/no team/));
});
