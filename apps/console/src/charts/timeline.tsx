import { type ComponentChildren, Fragment, type VNode } from 'preact';
import { day, type Tone } from '../ui/values.js';
import './charts.css';

export interface Span {
  readonly from: number;
  readonly to: number;
  readonly tone: Tone;
}

interface Lane {
  readonly label: ComponentChildren;
  readonly detail?: ComponentChildren;
  readonly spans: readonly Span[];
}

const titleOf = ({ from, to }: Span): string =>
  day(from) === day(to) ? day(from) : `${day(from)} to ${day(to)}`;

/** When each of several things held, on one axis. */
export function Timeline({ lanes }: { lanes: readonly Lane[] }): VNode {
  const spans = lanes.flatMap((lane) => lane.spans);
  const start = spans.reduce((least, { from }) => Math.min(least, from), Infinity);
  const end = spans.reduce((most, { to }) => Math.max(most, to), 0);
  // The 12 pixels keep a single sighting in sight, as a dot.
  const part = (seconds: number): string => `(100% - 12px) * ${seconds / (end - start || 1)}`;
  return (
    <div class="timeline">
      {lanes.map(({ label, detail, spans: own }) => (
        <Fragment>
          <div class="lane-label">
            {label}
            <small>{detail}</small>
          </div>
          <div class="track">
            {own.map((span) => (
              <span
                role="img"
                class={span.tone}
                title={titleOf(span)}
                style={{
                  left: `calc(${part(span.from - start)})`,
                  width: `calc(${part(span.to - span.from)} + 12px)`,
                }}
              />
            ))}
          </div>
        </Fragment>
      ))}
      <div class="axis">
        <span>{day(start)}</span>
        {day(end) !== day(start) && <span>{day(end)}</span>}
      </div>
    </div>
  );
}
