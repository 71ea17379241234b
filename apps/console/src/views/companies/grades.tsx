import type { VNode } from 'preact';
import type { Severity } from '#api';
import { Badge, type Tone } from '../../ui/values.js';

export const SEVERITIES: Record<Severity, string> = {
  severe: 'Severe',
  material: 'Material',
  moderate: 'Moderate',
  minor: 'Minor',
};

export const SEVERITY_TONES: Record<Severity, Tone> = {
  severe: 'bad',
  material: 'bad',
  moderate: 'warn',
  minor: 'neutral',
};

export function Rating({ rating }: { rating: number | null }): VNode {
  if (rating === null) return <Badge title="A rating needs a finding or a scanned service">Not rated</Badge>;
  return (
    <Badge
      tone={rating >= 740 ? 'good' : rating >= 640 ? 'warn' : 'bad'}
      title="From 250 to 900; higher is better"
    >
      {rating}
    </Badge>
  );
}
