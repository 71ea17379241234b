import { gzipSync } from 'node:zlib';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { manyPairs, readFile } from '#test/imports';

const PAIR = 'a.example.com,192.0.2.1\n';

it('cuts batches by content alone', async () => {
  const content = manyPairs(11_000);
  const plain = await readFile(content);
  expect(plain.batches.map((batch) => batch.observations.length)).toEqual([5000, 5000, 1000]);
  const resaved = await readFile(gzipSync(content.replaceAll('\n', '\r\n')), { modifiedAt: 7 }, 999);
  expect(resaved.digests).toEqual(plain.digests);
});

it('gives equal batches in one file different digests', async () => {
  expect(new Set((await readFile(PAIR.repeat(10_000))).digests).size).toBe(2);
});

it('bounds a batch in size', async () => {
  const line = JSON.stringify({ rrname: 'example.com', rrtype: 'TXT', rdata: 'x'.repeat(60_000) });
  const { batches } = await readFile(`${line}\n`.repeat(100));
  expect(batches.map((batch) => batch.observations.length)).toEqual([70, 30]);
});

it('tells imports apart by customer, TLP and explicit time', async () => {
  const owners = [Tlp.AMBER, Tlp.RED].flatMap((tlp) =>
    ['a', 'b'].map((customer) => ({ owner: { customer, tlp } })),
  );
  const files = await Promise.all(
    [{}, { at: 1 }, { at: 2 }, ...owners].map((options) => readFile(PAIR, options)),
  );
  expect(new Set(files.flatMap((file) => file.digests)).size).toBe(7);
});

it('leaves the clock out of a digest', async () => {
  const now = await readFile(PAIR, { modifiedAt: undefined });
  expect(now.observations[0].lastSeen).toBeGreaterThan(Date.now() / 1000 - 600);
  expect(now.digests).toEqual((await readFile(PAIR)).digests);
});

const cof = (fields: object) => `${JSON.stringify({ rrname: 'a.example.com', recon: 1, ...fields })}\n`;

it('shares the limit on a batch among the owners in a file', async () => {
  const { batches } = await readFile((cof({ customer: 'a' }) + cof({ customer: 'b' })).repeat(2501));
  expect(batches.map(({ owner, names }) => `${owner?.customer} ${names.length}`)).toEqual([
    'a 2500',
    'b 2500',
    'a 1',
    'b 1',
  ]);
});

it('covers TTLs, classes, sources and the times of names and lookups in a digest', async () => {
  const record = { rrtype: 'TXT', rdata: 'x' };
  const lines = [
    record,
    { ...record, ttl_min: 1 },
    { ...record, rrclass: 'CH' },
    { ...record, sources: ['live'] },
    {},
    { time_last: 1 },
    { sources: ['zone'] },
    { nxdomain_at: 1 },
    { nxdomain_at: 2 },
  ];
  const files = await Promise.all(lines.map((fields) => readFile(cof(fields))));
  expect(new Set(files.flatMap((file) => file.digests)).size).toBe(lines.length);
});

// Stores remember digests, so with any other value a file that 0.1.0 imported would be counted a second time.
describe('the digests of release 0.1.0', () => {
  const seen = { time_first: 1_600_000_000, time_last: 1_700_000_000, count: 3, ttl_min: 60, ttl_max: 300 };
  const certificate = {
    name_value: 'www.example.com',
    issuer_name: 'C=US, CN=Example CA',
    entry_timestamp: '2024-03-01T12:00:00',
    not_before: '2024-03-01T00:00:00',
    not_after: '2024-06-01T00:00:00',
  };

  it.each([
    {
      name: 'batches that are cut by their number of records',
      content: manyPairs(11_000),
      digests: [
        '3da95fa4b7f5b64d353bf349425db8d22de186256de323199c6ba4b5aaf446a5',
        '63d4e09849f6296ad61ec51f36f2e5b9d181f003f6b49389a21959ed7e4d5c7a',
        'b87d1ee8d71827ed8e431ccd298b539416e116788c7b467506306a09705084cb',
      ],
    },
    {
      name: 'a file that fills exactly one batch',
      content: manyPairs(5000),
      digests: ['3da95fa4b7f5b64d353bf349425db8d22de186256de323199c6ba4b5aaf446a5'],
    },
    {
      name: 'batches that are cut by their size',
      content: cof({ rrtype: 'TXT', rdata: 'x'.repeat(60_000) }).repeat(100),
      digests: [
        '48bcec7cb8ee95edd6da29d56c7b2d30afe35007e318ea700645710accf2a53d',
        '1c43870b41cc6f7b37af5549a4668f1317a50f4cbc85c733ec0b857eb8c60efb',
      ],
    },
    {
      name: 'a file with two owners',
      content: (cof({ customer: 'a' }) + cof({ customer: 'b' })).repeat(2501),
      digests: [
        '5d3fadbd9b89f685eef005578617ff8f69e70f696260ff54b064b2fe802c4721',
        '402f9ed6b70562a1d7f4ae4c343bb26942630b7682d25077520a8d42c9a7bb48',
        '4440ac44959a85be3118efcc847010b22a01e8fafa2071c30d92996fa20a7e2c',
        '3f02a2f6c03d2cd1a39876bfc70b5ee7527c7b871c224ab67e4e4c3b37fd5377',
      ],
    },
    {
      name: 'an import with an owner and a time',
      content: manyPairs(1),
      options: { at: 1_700_000_000, owner: { customer: 'acme', tlp: Tlp.RED } },
      digests: ['dcd284f44d90fec0a17a4ef2e49fe42cc71081f221af8bf905a25ac90af1c598'],
    },
    {
      name: 'an observation, a name and an NXDOMAIN',
      content:
        cof({ rrtype: 'A', rdata: '192.0.2.1', ...seen, sources: ['zone'] }) +
        cof({ time_last: 1_700_000_000 }) +
        cof({ nxdomain_at: 1_700_000_001 }),
      digests: ['0d31efba4a275ec0e63a2d4b96501ff6791771ae93a1effe8976371ffd8025b9'],
    },
    {
      name: 'a file that is dated by its header',
      content: '; Exported: 2024-03-01 12:00:00\n$ORIGIN example.com.\nwww 60 IN A 192.0.2.1\n',
      digests: ['fd966a12048b3b7516da8e4503fac5cdb704aba8781f7748af671c1f4e50eddb'],
    },
    {
      name: 'a name in a certificate',
      content: JSON.stringify([certificate]),
      digests: ['7c30cb1c3be0d0d038181182e1cfaf43e7aaff0a96c91f7d982dcbd5662c6375'],
    },
  ])('are kept for $name', async ({ content, options, digests }) => {
    expect((await readFile(content, options)).digests).toEqual(digests);
  });
});
