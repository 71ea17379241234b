import { readFile, samplesOf } from '#test/imports';

it('reads the constituency, and prefers the contact address', async () => {
  expect((await readFile(samplesOf('trusted-introducer')[0]!)).teams).toEqual([
    {
      'short-team-name': 'Fjord-CERT',
      'country-code': 'NO',
      'additional-country-code': ['SJ'],
      email: 'cert@fjord.example',
      constituency: 'Government, National',
      'source-name': 'Trusted Introducer',
      '-recon-networks': ['192.0.2.0/24'],
      '-recon-asns': ['64496'],
      '-recon-domains': ['fjord.example'],
      '-recon-national': 'true',
      '-ti-classification': 'Listed',
      '-ti-other-emails': ['press@fjord.example'],
    },
  ]);
});

it('does not take an international team for a national one', async () => {
  const { teams } = await readFile('[{"short_name":"A","constituency":{"types":["International"]}}]');
  expect(teams).toEqual([
    { 'short-team-name': 'A', constituency: 'International', 'source-name': 'Trusted Introducer' },
  ]);
});
