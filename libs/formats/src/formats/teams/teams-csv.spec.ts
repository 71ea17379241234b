import { problem, readFile } from '#test/imports';

it('keeps line breaks, splits lists, and removes the apostrophe before a formula', async () => {
  const team = {
    'short-team-name': '#1 "CERT"',
    'official-team-name': "'t Team",
    'postal-address': 'One\r\n\r\n# Two\nThree',
    host: "'=1+1",
    email: '@cert',
    'phone-numbers': ['+47 000', '+47 001 (fax)'],
    '-recon-networks': Array.from({ length: 200 }, (_, index) => `192.0.2.${index}/32`),
    '-x-list': ['a', 'b'],
  };
  const text = [
    `short-team-name,official-team-name,postal-address,host,email,phone-numbers,'-recon-networks,'-x-list\r\n`,
    `"#1 ""CERT""",'t Team,"One\r\n\r\n# Two\nThree",''=1+1,'@cert,"'+47 000\n+47 001 (fax)",`,
    `"${team['-recon-networks'].join('\n')}","a\nb"\r\n`,
  ].join('');
  expect(await readFile(text, {}, 7)).toMatchObject({ teams: [team], skipped: 0 });
});

it('reports rows that have shifted or were cut', async () => {
  const file = await readFile('Short Team Name;Host\nA;"x\ny"\nB;x;y\nC\nD;"x"y\nE;\nF;"x');
  expect(file.teams).toEqual([{ 'short-team-name': 'A', host: 'x\ny' }, { 'short-team-name': 'E' }]);
  expect(file.problems).toEqual([
    problem(4, /columns/),
    problem(5, /columns/),
    problem(6, /quotation mark/),
    problem(8, /truncated/),
  ]);
});

it('leaves a table of hosts that has a team column', async () => {
  expect((await readFile('host,address,team\na.example.com,192.0.2.1,Ops\n')).format).toBe('host-ip');
});

it('reads headings in capitals', async () => {
  const { teams } = await readFile("SHORT-TEAM-NAME,'-RECON-ASNS\nA,AS64496\n");
  expect(teams).toEqual([{ 'short-team-name': 'A', '-recon-asns': ['64496'] }]);
});

it('writes dates in one way, and warns of one that has two readings', async () => {
  const file = (...dates: string[]) =>
    `short-team-name;country-code;establishment\n${dates.map((date, at) => `T${at};NO;${date}\n`).join('')}`;
  const read = async (text: string, options = {}) => {
    const { teams, warnings } = await readFile(text, options);
    return [teams.map(({ establishment }) => establishment), warnings];
  };
  expect(await read(file('4 Mar 2001', '2001/3/4', '1998'))).toEqual([
    ['2001-03-04', '2001-03-04', '1998'],
    [],
  ]);
  expect(await read(file('04/03/2001'))).toEqual([
    ['04/03/2001'],
    [expect.stringMatching(/line 2.*--dates/)],
  ]);
  expect(await read(file('04/03/2001'), { dates: 'dmy' })).toEqual([['2001-03-04'], []]);
});
