import { type Api, cof } from '#test/api';
import { fireholList } from '#test/imports';
import type { Deployment } from './deployment.js';

export const RECORDS = 22_000;

/** Five batches, each of which adds to the counts of the same names. */
export function dnsFile(label: string) {
  const rows = Array.from({ length: RECORDS }, (_, index) => {
    const time = 1_700_000_000 + index;
    return `h${index % 500}.${label}.example A 192.0.2.${index % 2} ${time} ${time} 3`;
  });
  return cof(...rows);
}

/** A feed on some day, which has dropped some of the day before's entries and gained others. */
export function feedFile(label: string, day: 1 | 2) {
  const entries = Array.from({ length: 60 }, (_, index) => `198.51.100.${2 * index + 40 * day}`);
  return fireholList(entries, {
    name: label,
    date: `${day === 1 ? 'Fri' : 'Sat'} Mar  ${day} 12:00:00 UTC 2024`,
  });
}

export const importBoth = (api: Api, label: string) =>
  Promise.all(
    [dnsFile(label), feedFile(label, 2)].map((body) => api.post(`/v1/imports?file=${label}`, { body })),
  );

/** What is stored of a label's files, with the label taken out. */
export async function storedOf({ query }: Deployment, label: string) {
  const rows = (sql: string) => query(sql, [label]);
  const ofFeed = `JOIN reputation.series ON id = series WHERE strpos(source, $1) > 0`;
  return {
    observations: await rows(
      `SELECT replace(name_key, $1, '') AS name, encode(answer, 'hex'), count::int, first_seen, last_seen, sources
       FROM subdomains.observations WHERE strpos(name_key, $1) > 0 ORDER BY 1, 2`,
    ),
    snapshots: await rows(`SELECT family, at, entries FROM reputation.snapshot ${ofFeed} ORDER BY 1, 2`),
    periods: await rows(`SELECT prefix, since, until, value FROM reputation.period ${ofFeed} ORDER BY 1, 2`),
  };
}

export const countOf = ({ observations }: Awaited<ReturnType<typeof storedOf>>): number =>
  observations.reduce((sum, { count }) => sum + count, 0);
