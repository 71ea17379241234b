import { day } from '../ui/values.js';

export interface Bucket {
  readonly label: string;
  total: number;
}

const DAY = 86_400;
const MIN_BUCKETS = 14;
const MAX_BUCKETS = 60;

const monthOf = (seconds: number): number => {
  const date = new Date(seconds * 1000);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
};
const isoMonth = (month: number): string =>
  new Date(Date.UTC(0, month - 1900 * 12)).toISOString().slice(0, 7);

const UNITS = [
  {
    unit: 'day',
    index: (at: number) => Math.floor(at / DAY),
    label: (n: number) => day(n * DAY),
  },
  { unit: 'month', index: monthOf, label: isoMonth },
  {
    unit: 'quarter',
    index: (at: number) => Math.floor(monthOf(at) / 3),
    label: (n: number) => `${Math.floor(n / 4)} Q${(n % 4) + 1}`,
  },
  { unit: 'year', index: (at: number) => Math.floor(monthOf(at) / 12), label: String },
];

/** Counts times, of which there is at least one, by the finest calendar unit that gives a readable chart. */
export function bucketsOf(times: readonly number[]): { unit: string; buckets: Bucket[] } {
  const start = times.reduce((a, b) => Math.min(a, b));
  const end = times.reduce((a, b) => Math.max(a, b));
  const { unit, index, label } =
    UNITS.find((one) => one.index(end) - one.index(start) < MAX_BUCKETS) ?? UNITS.at(-1)!;
  const first = Math.min(index(start), index(end) - MIN_BUCKETS + 1);
  const buckets = Array.from({ length: index(end) - first + 1 }, (_, n) => ({
    label: label(first + n),
    total: 0,
  }));
  for (const at of times) buckets[index(at) - first]!.total++;
  return { unit, buckets };
}
