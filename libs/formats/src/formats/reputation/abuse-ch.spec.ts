import { readFile, refusal, samplesOf } from '#test/imports';

const sample = samplesOf('abuse-ch')[0].toString();

it('keeps the dates and malware of each row', async () => {
  expect(await readFile(sample)).toMatchObject({
    feedEntries: [
      {
        prefix: '192.0.2.1/32',
        firstSeen: Date.UTC(2024, 1, 1) / 1000,
        lastSeen: Date.UTC(2024, 2, 1) / 1000,
        reference: 'Dridex',
      },
      { lastSeen: 0 },
    ],
    snapshot: { source: 'abuse-ch-feodo', at: Date.UTC(2024, 2, 1, 12) / 1000 },
    category: 'malware',
  });
});

it('refuses half a download', async () => {
  await expect(readFile(sample.slice(0, sample.indexOf('# END')))).rejects.toMatchObject(
    refusal(/truncated/),
  );
});

it('refuses fewer rows than it counts', async () => {
  await expect(readFile(sample.replace('END 2', 'END 3'))).rejects.toMatchObject(refusal(/promises 3/));
});

it('accepts a list that says it is empty', async () => {
  const empty = sample.replace(/^"2024.*\n/gm, '').replace('END 2', 'END 0');
  expect(await readFile(empty)).toMatchObject({ accepted: 0, snapshot: { source: 'abuse-ch-feodo' } });
});

it.each([
  [
    'sslbl',
    [
      '# abuse.ch SSLBL Botnet C2 IP Blacklist (CSV) #',
      '# Firstseen,DstIP,DstPort',
      '2024-02-01 00:00:00,192.0.2.1,443',
    ],
  ],
  [
    'threatfox',
    [
      '# ThreatFox IOCs: recent additions #',
      '# "first_seen_utc","ioc_value","ioc_type","malware_printable","last_seen_utc"',
      '"2024-02-01 00:00:00", "192.0.2.1:443", "ip:port", "Sliver", ""',
      '"2024-02-01 00:00:00", "c2.example.com", "domain", "None", ""',
      '# Number of entries: 2',
    ],
  ],
  [
    'urlhaus',
    [
      '# id,dateadded,url,last_online,threat,urlhaus_link',
      '"1","2024-02-01 00:00:00","http://192.0.2.1:81/a","","malware_download",""',
      '"2","2024-02-01 00:00:00","http://example.com/192.0.2.2","","malware_download",""',
    ],
  ],
])('takes only the addresses from %s', async (tracker, lines) => {
  expect(await readFile(lines.join('\n'))).toMatchObject({
    feedEntries: [{ prefix: '192.0.2.1/32', firstSeen: Date.UTC(2024, 1, 1) / 1000 }],
    snapshot: { source: `abuse-ch-${tracker}` },
    skipped: 0,
  });
});

it('lets a bad row stand for itself, but not for a missing one', async () => {
  const damaged = sample.replace('192.0.2.2', 'oops');
  expect(await readFile(damaged)).toMatchObject({ accepted: 1, skipped: 1 });
  await expect(readFile(damaged.replace('END 2', 'END 3'))).rejects.toMatchObject(refusal(/promises 3/));
});
