import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { readFile, refusal } from '#test/imports';
import { realFile } from '#test/real-data';
import { splitRow } from '../../libs/formats/src/input/rows.js';

type File = Awaited<ReturnType<typeof readFile>>;

const read = (name: string) => readFile(readFileSync(realFile(`dns/${name}`)));
const textOf = (name: string) => gunzipSync(readFileSync(realFile(`dns/${name}`))).toString();
const owners = ({ observations, names }: File) =>
  new Set([...observations.map(({ name }) => name), ...names]);

function byType({ observations }: File) {
  const groups = Object.entries(Object.groupBy(observations, ({ type }) => type));
  return Object.fromEntries(groups.map(([type, group]) => [type, group!.length]));
}

it.each([
  ['amass-indeed.jsonl.gz', 'amass', 2210, {}],
  ['subfinder-indeed.txt', 'names', 1511, {}],
  ['subfinder-active.jsonl', 'subfinder', 6, { A: 6 }],
  ['hackertarget-avature.txt', 'host-ip', 51, { A: 51 }],
  // It has 241 spellings, of which 28 differ from another only in case.
  ['massdns-simple.txt', 'massdns', 213, { A: 194, CNAME: 48 }],
  ['cof-dnsdb-rdata-name.ndjson', 'cof', 256, { CNAME: 248, NS: 8 }],
  ['cof-dnsdb-rrset.ndjson', 'cof', 1, { A: 1, AAAA: 1 }],
  ['cof-circl.ndjson', 'cof', 1, { CNAME: 2, A: 1 }],
  [
    'root-2017.zone.gz',
    'zone',
    5886,
    { NS: 7376, A: 4348, AAAA: 3774, RRSIG: 2950, DS: 2772, NSEC: 1548, DNSKEY: 3, SOA: 1 },
  ],
  ['gov-2026-08-22.zone.gz', 'zone', 17426, { NS: 43953, DS: 2718, A: 887, AAAA: 247, SOA: 1, TXT: 1 }],
  ['asuc.org.zone', 'zone', 60, { CNAME: 52, MX: 20, TXT: 11, A: 7, AAAA: 4, NS: 2, SOA: 1 }],
  ['226.229.169.in-addr.arpa.zone', 'zone', 221, { PTR: 231, NS: 3, SOA: 1 }],
])('reads %s as %s, with %i names', async (name, format, names, types) => {
  const file = await read(name);
  expect(file).toMatchObject({ format, problems: [] });
  expect(byType(file)).toEqual(types);
  expect(owners(file).size).toBe(names);
});

it('reads the large inventory', async () => {
  const file = await read('inventory-2023-05.host-ip.csv.gz');
  expect([file.format, file.accepted, file.skipped, owners(file).size]).toEqual([
    'host-ip',
    648724,
    0,
    246557,
  ]);
});

it("reads dnsx's JSON", async () => {
  const file = await read('dnsx-indeed.jsonl.gz');
  expect(file).toMatchObject({ format: 'dnsx', problems: [] });
  expect(byType(file)).toMatchObject({ A: 1798, AAAA: 477 });
  // Aliases' targets and zones own records too, so there are more names than hosts.
  const hosts = textOf('dnsx-indeed.jsonl.gz')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).host);
  const aliases = new Set(file.observations.filter(({ type }) => type === 'CNAME').map(({ name }) => name));
  expect(new Set(hosts).intersection(owners(file)).size).toBe(829);
  expect(new Set(hosts).intersection(aliases).size).toBe(162);
});

it.each([
  ['harvard', 4190, { A: 3580, AAAA: 235, CNAME: 1727 }],
  ['yandex', 11145, { A: 10188, AAAA: 9148, CNAME: 7989 }],
  ['hhs', 4028, { A: 3686, AAAA: 1406, CNAME: 1788 }],
])("reads dnsx's table for %s", async (name, hosts, listed) => {
  const path = `dns-report-${name}.csv.gz`;
  const file = await read(path);
  const [header, ...cells] = textOf(path)
    .trim()
    .split('\n')
    .map((line) => splitRow(line, ',') as string[]);
  const rows = cells.map((row) => Object.fromEntries(header.map((heading, at) => [heading, row[at]])));
  const has = new Set(file.observations.map((record) => `${record.name} ${record.type}`));
  const endOf = (row) => row.cname.split(', ').at(-1).toLowerCase() || row.host;
  const reaching = (type: string) =>
    rows.filter((row) => row[type.toLowerCase()] && has.has(`${endOf(row)} ${type}`)).length;

  expect(file.format).toBe('dnsx-csv');
  expect(new Set(rows.map(({ host }) => host)).intersection(owners(file)).size).toBe(hosts);
  expect({
    A: reaching('A'),
    AAAA: reaching('AAAA'),
    CNAME: rows.filter(({ host, cname }) => cname && has.has(`${host} CNAME`)).length,
  }).toEqual(listed);
  expect(file.problems.filter(({ reason }) => !/TXT record or several/.test(reason))).toEqual([]);
});

it('refuses the public suffix list', async () => {
  await expect(read('../names/public_suffix_list.dat')).rejects.toMatchObject(refusal(/not recognised/));
});
