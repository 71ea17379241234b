import { readFile } from '#test/imports';

it('makes a team of an irt object, with the networks that name it', async () => {
  const file = await readFile(
    [
      'inetnum: 192.0.2.0 - 192.0.2.191\nmnt-irt: irt-example',
      'irt: IRT-EXAMPLE\naddress: One\naddress: Two\ne-mail: desk@example.com\nabuse-mailbox: abuse@example.com',
      'inet6num: 2001:db8::/32\nmnt-irt: IRT-OTHER',
      'aut-num: AS64496\nmnt-irt: IRT-EXAMPLE',
    ]
      .map((object) => `${object}\nsource: APNIC\n\n`)
      .join(''),
  );
  expect(file).toMatchObject({ accepted: 4, skipped: 0 });
  expect(file.teams).toEqual([
    {
      'short-team-name': 'IRT-EXAMPLE',
      'postal-address': 'One\nTwo',
      email: 'abuse@example.com',
      'source-name': 'APNIC',
      '-recon-networks': ['192.0.2.0/25', '192.0.2.128/26'],
      '-recon-asns': ['64496'],
    },
  ]);
});
