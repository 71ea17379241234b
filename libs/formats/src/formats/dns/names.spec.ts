import { problem, readFile, refusal } from '#test/imports';

it('keeps real but irregular names', async () => {
  const names = [
    '_sip._tcp.example.com',
    '-1.example.com',
    '185-.example.com',
    '*.example.com',
    'xn--ls8h.example',
    `${'a.'.repeat(95)}example.com`,
  ];
  expect(await readFile(names.join('\n'))).toMatchObject({ format: 'names', names, skipped: 0 });
});

it('gives each spelling of a name one form', async () => {
  const file = await readFile(
    'Bücher.example.\n"xn--bcher-kva.example",\nbücher.example  # the shop, again\n',
  );
  expect(file).toMatchObject({ names: Array(3).fill('xn--bcher-kva.example'), skipped: 0 });
});

it('skips debris with a reason, and never repairs it', async () => {
  const file = await readFile(
    '%3Awww.example.com\na..example.com\na/b.example\n1.2.3\nword\nok.example.com\nfine.example.com\n',
  );
  expect(file.names).toEqual(['ok.example.com', 'fine.example.com']);
  expect(file.problems).toEqual([
    problem(1, /contains "%"/),
    problem(2, /empty label/),
    problem(3, /contains "\/"/),
    problem(4, /is a number/),
    problem(5, /no dot/),
  ]);
});

it('passes over a title and a heading', async () => {
  expect(await readFile('Our hosts\nSubdomain\na.example.com\n')).toMatchObject({ accepted: 1, skipped: 0 });
});

it('does not take the names above a heading for a title', async () => {
  expect((await readFile('a.example.com\nhost\nb.example.com\n')).names).toHaveLength(2);
});

it('does not take the public suffix list for names', async () => {
  await expect(
    readFile('// ===BEGIN ICANN DOMAINS===\nexample\nco.example\n*.city.example\n'),
  ).rejects.toMatchObject(refusal(/not recognised/));
});
