import { isIP } from 'node:net';
import { Malformed, plainForm } from '#net';
import type { Sink } from '../../records/kinds.js';

/** What the columns of abuse.ch's exports are called, in lower case with only letters and digits. */
export const HEADINGS = {
  address: ['dstip', 'ipaddress'],
  indicator: ['iocvalue', 'ioc'],
  type: ['ioctype'],
  url: ['url'],
  port: ['dstport', 'port'],
  firstSeen: ['firstseenutc', 'firstseen', 'dateadded'],
  lastSeen: ['lastonline', 'lastseenutc', 'lastseen'],
  malware: ['malwareprintable', 'malware', 'threat'],
  link: ['urlhauslink', 'urlhausreference'],
  online: ['lastonline'],
} as const;

export type Column = keyof typeof HEADINGS;
export type Tracker = 'feodo' | 'sslbl' | 'threatfox' | 'urlhaus';

/** Tells from its columns which tracker an export comes from. */
export function trackerWith(has: (column: Column) => boolean): Tracker | undefined {
  if (!has('firstSeen')) return undefined;
  if (has('indicator') && has('type') && has('malware')) return 'threatfox';
  if (has('url') && has('link')) return 'urlhaus';
  return has('address') && has('port') && has('online') && has('malware') ? 'feodo' : undefined;
}

export const factsOf = (tracker: Tracker): { source: string; category: string } => ({
  source: `abuse-ch-${tracker}`,
  category: 'malware',
});

/** Adds a row that is about an address. A row about a name or a hash is valid, but is ignored. */
export function addRow(sink: Sink<'feed'>, cell: (column: Column) => string): void {
  const value = (column: Column): string => cell(column).replace(/^None$/, '');
  const subject = value('address') || value('indicator') || value('url');
  if (subject === '') throw new Malformed('the row', 'has no address, indicator or URL');
  const host = plainForm(subject);
  if (!value('address') && value('type') !== 'ip:port' && !isIP(host)) return;
  sink.feed.entry(value('address') || host, {
    firstSeen: value('firstSeen'),
    lastSeen: value('lastSeen'),
    reference: value('malware'),
  });
}
