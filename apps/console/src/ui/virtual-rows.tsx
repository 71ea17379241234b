import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

const ROW_HEIGHT = 38;
const SPARE_ROWS = 6;
// Browsers limit an element's height, so beyond this a pixel of scrolling moves the rows by more.
const MAX_HEIGHT = 8_000_000;

interface VirtualRowsProps<T> {
  label: string;
  rows: readonly T[];
  head: ComponentChildren;
  /** The rows go back to their top when this changes. */
  order: string;
  children: (row: T, rowProps: { 'aria-rowindex': number; style: { height: string } }) => VNode;
}

/** A table that draws only the rows that are visible. */
export function VirtualRows<T>({ label, rows, head, order, children }: VirtualRowsProps<T>): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const [scrolled, setScrolled] = useState(0);
  useLayoutEffect(() => frame.current?.scrollTo({ top: 0 }), [order]);

  const full = rows.length * ROW_HEIGHT;
  const height = Math.min(full, MAX_HEIGHT);
  const visible = (frame.current?.clientHeight ?? innerHeight) - ROW_HEIGHT;
  const top = full > height ? (scrolled * (full - visible)) / (height - visible) : scrolled;
  const first = Math.max(Math.floor(top / ROW_HEIGHT) - SPARE_ROWS, 0);
  const shown = rows.slice(first, first + Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
  const style = { height: `${ROW_HEIGHT}px` };

  return (
    <div
      ref={frame}
      class="virtual"
      role="table"
      aria-label={label}
      aria-rowcount={rows.length + 1}
      tabIndex={0}
      onScroll={(event) => setScrolled(event.currentTarget.scrollTop)}
    >
      <div role="row" class="virtual-head" aria-rowindex={1} style={style}>
        {head}
      </div>
      <div class="virtual-body" style={{ height: `${height}px` }}>
        <div role="rowgroup" style={{ translate: `0 ${scrolled - top + first * ROW_HEIGHT}px` }}>
          {shown.map((row, index) => children(row, { 'aria-rowindex': first + index + 2, style }))}
        </div>
      </div>
    </div>
  );
}
