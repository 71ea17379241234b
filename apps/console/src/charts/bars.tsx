import type { VNode } from 'preact';
import { count } from '../ui/values.js';
import { type Bucket, bucketsOf } from './buckets.js';
import './charts.css';

export function Histogram({ times }: { times: readonly number[] }): VNode {
  const { unit, buckets } = bucketsOf(times);
  const peak = buckets.reduce((a, b) => (b.total > a.total ? b : a));
  const summary = `${count(peak.total)} in the busiest ${unit}, ${peak.label}`;
  return (
    <div role="img" aria-label={summary}>
      <p class="scale">{summary}</p>
      <div class="histogram">
        {buckets.map(({ label, total }) => (
          <div title={`${label}: ${count(total)}`}>
            {total > 0 && <span style={{ height: `max(2px, ${(100 * total) / peak.total}%)` }} />}
          </div>
        ))}
      </div>
      <div class="axis">
        {[0, buckets.length >> 1, -1].map((index) => (
          <span>{buckets.at(index)!.label}</span>
        ))}
      </div>
    </div>
  );
}

interface SharesProps {
  /** The largest first. */
  shares: readonly Bucket[];
  chosen: string;
  onChoose: (label: string) => void;
}

export function Shares({ shares, chosen, onChoose }: SharesProps): VNode {
  return (
    <div class="shares">
      {shares.map(({ label, total }) => (
        <button
          key={label}
          title={label}
          aria-pressed={label === chosen}
          onClick={() => onChoose(label === chosen ? '' : label)}
        >
          <span>{label}</span>
          <span class="bar" style={{ width: `${(100 * total) / shares[0]!.total}%` }} />
          <span class="numeric">{count(total)}</span>
        </button>
      ))}
    </div>
  );
}
