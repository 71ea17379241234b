import { readFile, samplesOf } from '#test/imports';

it('keeps the id, and other keys as properties of FIRST', async () => {
  expect((await readFile(samplesOf('first-teams')[0]!)).teams).toEqual([
    {
      id: 'fjord',
      'short-team-name': 'Fjord-CERT',
      'country-code': 'NO',
      enckeys: ['0xAAAA', '0xBBBB'],
      '-first-member-type': 'Full Member',
      '-first-member-since': '2010-01-05',
    },
  ]);
});

it('keeps a team whose id is not valid', async () => {
  const file = await readFile('[{"id":"a b","team":"A"}]');
  expect([file.teams, file.skipped]).toEqual([[{ 'short-team-name': 'A' }], 1]);
});
