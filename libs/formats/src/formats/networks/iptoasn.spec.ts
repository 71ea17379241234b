import { problem, readFile, refusal, samplesOf } from '#test/imports';

const SAMPLE = samplesOf('iptoasn')[0]!.toString();

it('splits ranges exactly, routes nothing to AS 0, and names each AS once', async () => {
  const file = await readFile(SAMPLE);
  expect(file).toMatchObject({ accepted: 4, skipped: 0, source: 'iptoasn' });
  expect(file.routes.map(({ prefix, origins }) => `${prefix} ${origins}`)).toEqual([
    '192.0.2.0/26 64496',
    '192.0.2.64/30 64496',
    '192.0.2.68/31 64496',
    '192.0.2.70/32 64496',
    '198.51.100.0/24 64496',
    '2001:db8::/47 65536',
    '2001:db8:2::/48 65536',
  ]);
  expect(file.asNames).toEqual([
    { asn: 64496, name: 'EXAMPLE-NET Réseau, Inc.' },
    { asn: 65536, name: 'EXAMPLE-SIX' },
  ]);
});

it('reads addresses written as numbers, and a name that starts with a quotation mark', async () => {
  expect(await readFile('3221225984\t3221226239\t64496\tUS\t"Example" LLC\n')).toMatchObject({
    routes: [{ prefix: '192.0.2.0/24' }],
    asNames: [{ name: '"Example" LLC' }],
  });
});

it('speaks only for the family that it has, even where nothing is routed', async () => {
  const { snapshot } = await readFile('2001:db8::\t2001:db8::ff\t0\tNone\tNot routed\n');
  expect(snapshot.families).toEqual([6]);
});

it('reports a range that runs backwards', async () => {
  const { problems } = await readFile(`${SAMPLE}203.0.113.9\t203.0.113.1\t64496\tUS\tX\n`);
  expect(problems).toEqual([problem(5, /ends before it starts/)]);
});

it('refuses a table that stops within an AS number', async () => {
  await expect(readFile(`${SAMPLE}203.0.113.0\t203.0.113.255\t644`)).rejects.toMatchObject(
    refusal(/truncated/),
  );
});
