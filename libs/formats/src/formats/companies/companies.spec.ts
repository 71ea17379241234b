import { gzipSync } from 'node:zlib';
import { readFile, refusal, samplesOf } from '#test/imports';

const [JSON_FILE, YAML_FILE] = samplesOf('companies');

it('reads YAML and JSON alike, counts subsidiaries and keeps dates as text', async () => {
  const { applied, ...report } = await readFile(YAML_FILE);
  expect(report).toMatchObject({ accepted: 2 });
  expect(applied).toMatchObject([
    {
      customer: '',
      companies: [
        {
          name: 'Example Holdings',
          asns: [64496],
          cidrs: [{ value: '192.0.2.0/25', startDate: '2020-01-01' }],
          subsidiaries: [{ name: 'Example Labs', domains: [{ value: 'labs.example' }] }],
        },
      ],
    },
  ]);
  expect(applied[0].parentGuid).toBeUndefined();
  expect((await readFile(JSON_FILE)).applied).toEqual(applied);
  expect((await readFile(`# Ours\n${JSON_FILE.toString()}`)).applied).toEqual(applied);
});

it('gives the companies to the customer of a bound key', async () => {
  const { applied } = await readFile(YAML_FILE, { dnsOnly: true, owner: { customer: 'acme', tlp: 0 } });
  expect(applied[0].customer).toBe('acme');
});

it.each([
  ['a misspelt key', 'companies:\n- name: A\n- name: B\n  domain: b.example', /companies\[1\]: .*"domain"/],
  [
    'a bad value',
    'companies:\n- name: A\n  subsidiaries: [{name: B, asns: [x]}]',
    /subsidiaries\[0\]\.asns\[0\]/,
  ],
  ['a key beside the list', 'customer: acme\ncompanies:\n- name: A', /the file: .*"customer"/],
  ['a document that is no mapping', 'companies:\n- name: A\n---\nwords', /no company was changed.*line 4/],
  ['an unknown code page', Buffer.from('companies:\n- name: \xd2\xee\xe7\xe5', 'latin1'), /as UTF-8/],
  ['no company', 'companies: []', /has no company/],
  ['cut JSON', '{"companies": [{"name": "A"}, {"na', /cannot be read/],
  ['cut compression', gzipSync(YAML_FILE).subarray(0, -6), /truncated/],
])('refuses the whole file for %s', async (_, content, message) => {
  await expect(readFile(content)).rejects.toMatchObject(refusal(message));
});

it('reads dates in other spellings, and refuses one that has two readings', async () => {
  const file = (date: string) =>
    `companies:\n  - name: A\n    subsidiaries:\n      - name: B\n        cidrs: [{ cidr: 192.0.2.0/24, start_date: ${date} }]\n`;
  const expected = (await readFile(file('2020-04-03'))).applied;
  expect((await readFile(file('3 Apr 2020'))).applied).toEqual(expected);
  expect((await readFile(file('03/04/2020'), { dates: 'dmy' })).applied).toEqual(expected);
  await expect(readFile(file('03/04/2020'))).rejects.toThrow('--dates');
});
