import { problem, readFile } from '#test/imports';

const RECORDS = ['a.example.com A 192.0.2.1', 'b.example.com AAAA 2001:db8::1'];

it.each([
  ['no header', 'a.example.com,192.0.2.1\nb.example.com,2001:db8::1'],
  ['other spellings', 'A.Example.COM.,192.0.2.1\nb.example.com,2001:0DB8:0:0:0:0:0:1\n'],
  ['moved and extra columns', 'note,ip,host\nx,192.0.2.1,a.example.com\n,2001:db8::1,b.example.com\n'],
  [
    'a column for each family',
    'domain,subdomain,ipv4,ipv6\nx,a.example.com,192.0.2.1,\nx,b.example.com,,2001:db8::1\n',
  ],
  [
    'semicolons and a title',
    'Hosts, March\n;;\nIP Address;Host Name\n192.0.2.1;a.example.com\n2001:db8::1;b.example.com\n',
  ],
  ['an empty first column', ';ip;host\n;192.0.2.1;a.example.com\n;2001:db8::1;b.example.com\n'],
  ['tabs', 'a.example.com\t192.0.2.1\t\nb.example.com\t2001:db8::1\t\n'],
  ['quotes and spaces', ' "a.example.com" , "192.0.2.1"\n,\n"b.example.com ",2001:db8::1 \n'],
  ["Excel's hint", 'sep=;\na.example.com;192.0.2.1\nb.example.com;2001:db8::1\n'],
  ['a header in a comment', '# ip,host\n192.0.2.1,a.example.com\n2001:db8::1,b.example.com\n'],
  ['a repeated header', 'host,ip\na.example.com,192.0.2.1\nhost,ip\nb.example.com,2001:db8::1\n'],
  [
    'a cell of several lines',
    'host,note,ip\na.example.com,"x\n\n# ""y""",192.0.2.1\nb.example.com,,2001:db8::1\n',
  ],
])('reads a file with %s', async (_, content) => {
  expect(await readFile(content)).toMatchObject({ format: 'host-ip', records: RECORDS, skipped: 0 });
});

it('reads every address in a row', async () => {
  const file = await readFile('a.example.com,"192.0.2.1, 192.0.2.2",192.0.2.3\n');
  expect(file.observations.map(({ answer }) => answer)).toEqual(['192.0.2.1', '192.0.2.2', '192.0.2.3']);
});

it("prefers a row's own times to the option", async () => {
  const file = await readFile(
    'host,ip,First Seen,last_seen\na.example.com,192.0.2.1,10,20\nb.example.com,192.0.2.1\n',
    { at: 99 },
  );
  expect(file.observations).toMatchObject([
    { firstSeen: 10, lastSeen: 20 },
    { firstSeen: 99, lastSeen: 99 },
  ]);
});

it('reports bad lines by number, even at the top', async () => {
  const file = await readFile(
    'oops\n\na..example.com,192.0.2.1\nc.example.com,not found\na.example.com,192.0.2.1\n',
  );
  expect(file).toMatchObject({
    accepted: 1,
    problems: [problem(1, /no address/), problem(3, /empty label/), problem(4, /"not found" is not an IP/)],
  });
});

it('loses only the lines that have a stray quote', async () => {
  const file = await readFile(
    '"x.example.com,192.0.2.9\na.example.com,192.0.2.1\n"y.example.com,192.0.2.9\nb.example.com,2001:db8::1\n',
  );
  expect(file).toMatchObject({
    records: RECORDS,
    problems: [problem(1, /quotation/), problem(3, /quotation/)],
  });
});

it.each(['45352', '45352.5', '01032024'])('does not read the day %s as a time in 1970', async (day) => {
  const file = await readFile(
    `host,ip,first_seen\na.example.com,192.0.2.1,${day}\nb.example.com,192.0.2.1,\n`,
  );
  expect(file.problems).toEqual([problem(2, /looks like a day/)]);
});
