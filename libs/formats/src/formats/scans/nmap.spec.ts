import { problem, readFile, samplesOf } from '#test/imports';

const SCAN = samplesOf('nmap')[0]!.toString();

it('keeps the open and closed ports of hosts that are up, at their own time', async () => {
  const { ports, scans } = await readFile(SCAN);
  expect(
    ports.map(({ address, port, open, service, seenAt }) => [address, port, open, service, seenAt]),
  ).toEqual([
    ['192.0.2.1', 23, false, '', 1700000020],
    ['192.0.2.1', 443, true, 'https', 1700000020],
    ['2001:db8::1', 53, true, 'domain', 1700000000],
    ['2001:db8::1', 9999, true, '', 1700000000],
  ]);
  expect(ports[1].products).toMatchObject([
    { type: 'application', vendor: 'apache', product: 'Apache httpd', version: '2.4.41 (Ubuntu)' },
    { type: 'os', vendor: 'linux', product: 'linux kernel', version: '' },
  ]);
  expect(scans.map(({ moreFollows }) => moreFollows)).toEqual([false]);
});

it('skips a bad port alone', async () => {
  const report = await readFile(SCAN.replace('"23"', '"70000"'));
  expect(report).toMatchObject({ accepted: 3, problems: [problem(7, /"70000" is not a port/)] });
});

it('keeps the whole hosts of a scan that was cut off, and says so', async () => {
  const report = await readFile(SCAN.slice(0, SCAN.indexOf('9999')));
  expect(report).toMatchObject({ accepted: 2, truncated: true });
});

it('accepts a scan that found nothing', async () => {
  expect(await readFile('<nmaprun start="1"></nmaprun>')).toMatchObject({ accepted: 0, scans: [] });
});
