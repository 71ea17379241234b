import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { readCertified } from '#test/certified';
import { realFile } from '#test/real-data';
import { decompressed } from '../../libs/formats/src/input/compression.js';

const TILE = 'static-ct-navigli2025h2';
const read = (file: string) => readCertified(readFileSync(realFile(`certs/${file}`)));

// File, format, distinct names and the wildcards among them, as the folder's README counts them.
const FILES: [string, string, number, number][] = [
  ['certstream-samples.json', 'certstream', 5, 0],
  // The README's 43 include a mailbox, which is skipped.
  ['crtsh-python.org.json', 'crtsh', 42, 1],
  ['crtsh-small.json', 'crtsh', 3, 1],
  ['get-entries-precert-and-x509.json', 'ct-entries', 5, 0],
  ['get-entries-x509.json', 'ct-entries', 2, 1],
  [`${TILE}-data-000.tile`, 'ct-tile', 264, 11],
  [`${TILE}-data-001.tile`, 'ct-tile', 274, 2],
  [`${TILE}-data-003.p10.tile`, 'ct-tile', 11, 1],
  [`${TILE}-names-000.jsonl.gz`, 'ct-names', 264, 11],
  ['wikipedia.org.pem', 'pem', 48, 24],
];

it('covers every file', () => {
  expect(readdirSync(realFile('certs')).toSorted()).toEqual(FILES.map(([file]) => file));
});

it.each(FILES)(
  'recognises %s as %s, with %d names and %d wildcards',
  async (name, format, count, wildcards) => {
    const file = await read(name);
    const hosts = [...new Set(file.hosts)];
    expect(file).toMatchObject({ format, truncated: false });
    expect(hosts).toHaveLength(count);
    expect(hosts.filter((host) => host.startsWith('*.'))).toHaveLength(wildcards);
    expect(file.problems.filter(({ reason }) => !reason.includes('is a mailbox'))).toEqual([]);
  },
);

it("keeps a precertificate's time, issuer, validity and organisation", async () => {
  const { certified } = await read('get-entries-precert-and-x509.json');
  expect(certified[0]).toEqual({
    name: 'kjasdhf.trust',
    seenAt: 1_422_867_427,
    issuer: 'C=US, O=GeoTrust Inc., OU=FOR TEST PURPOSES ONLY, CN=GeoTrust EV SSL TEST CA - G4',
    notBefore: Date.parse('2015-02-02T00:00:00Z') / 1000,
    notAfter: Date.parse('2016-02-27T23:59:59Z') / 1000,
    organisation: 'Symantec Corporation',
  });
  expect(certified.at(-1)).toMatchObject({ name: 'csrcn.ssl24.jp', seenAt: 1_415_843_953 });
});

it('gets the same sightings from a data tile and its names tile', async () => {
  const [data, names] = await Promise.all([
    read(`${TILE}-data-000.tile`),
    read(`${TILE}-names-000.jsonl.gz`),
  ]);
  expect(data.certified).toMatchObject(
    names.certified.map(({ name, seenAt, organisation }) => ({ name, seenAt, organisation })),
  );
});

it.each([
  ['wikipedia.org.pem', 'C=US, O=DigiCert Inc, OU=www.digicert.com, CN=DigiCert High Assurance CA-3'],
  ['certstream-samples.json', "C=US, O=Let's Encrypt, CN=Let's Encrypt Authority X3"],
])('writes the issuer in %s as it does from crt.sh', async (name, issuer) => {
  for (const { certified } of [await read(name), await read('crtsh-python.org.json')]) {
    expect(certified.map((entry) => entry.issuer)).toContain(issuer);
  }
});

it('unpacks the whole blocks of a bzip2 file that was cut off', async () => {
  let length = 0;
  const unpack = async () => {
    const packed = createReadStream(realFile('networks/rib.20140523.0600_firstMB.bz2'));
    for await (const chunk of decompressed(packed)) length += chunk.length;
  };
  await expect(unpack()).rejects.toThrow(/bzip2 data ends early/);
  expect(length).toBe(15_274_550);
});
