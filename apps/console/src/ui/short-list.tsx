import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { count } from './values.js';

/** The first few of a list, with the rest a click away. */
export function ShortList({ items, limit = 2 }: { items: readonly VNode[]; limit?: number }): VNode | null {
  const [whole, setWhole] = useState(false);
  if (items.length === 0) return null;
  return (
    <span class="several">
      {whole ? items : items.slice(0, limit)}
      {items.length > limit && (
        <button class="quiet" aria-expanded={whole} onClick={() => setWhole(!whole)}>
          {whole ? 'fewer' : `+${count(items.length - limit)} more`}
        </button>
      )}
    </span>
  );
}
