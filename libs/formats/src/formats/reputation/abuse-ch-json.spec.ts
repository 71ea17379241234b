import { readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('abuse-ch-json')[0].toString();

it('keeps the dates and malware of each row', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [
      {
        prefix: '192.0.2.1/32',
        firstSeen: Date.UTC(2024, 1, 1) / 1000,
        lastSeen: Date.UTC(2024, 2, 1) / 1000,
        reference: 'Dridex',
      },
      {},
    ],
    snapshot: { source: 'abuse-ch-feodo' },
    category: 'malware',
  });
});

it('refuses half a download', async () => {
  await expect(readFile(sample.slice(0, -30))).rejects.toMatchObject(refusal(/truncated/));
});

const indicator = { ioc_type: 'ip:port', malware_printable: 'Sliver', first_seen: '2024-02-01 00:00:00 UTC' };
const url = (host: string) => [{ dateadded: '2024-02-01', url: `http://${host}/a`, urlhaus_link: '' }];

it.each([
  ['an export of', 'threatfox', { 7: [{ ...indicator, ioc_value: '192.0.2.1:443' }] }],
  ['an answer from', 'threatfox', { query_status: 'ok', data: [{ ...indicator, ioc: '192.0.2.1:443' }] }],
  ['an export of', 'urlhaus', { 7: url('192.0.2.1'), 8: url('example.com') }],
])('reads %s %s', async (_, tracker, document) => {
  expect(await readFile(JSON.stringify(document, null, 2))).toMatchObject({
    entries: ['192.0.2.1/32'],
    snapshot: { source: `abuse-ch-${tracker}` },
    skipped: 0,
  });
});
