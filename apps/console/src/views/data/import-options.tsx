import type { VNode } from 'preact';

const TEXTS = [
  ['format', 'Format', 'Told from the content'],
  ['encoding', 'Encoding', 'Such as windows-1250'],
  ['sheet', 'Sheet', 'Where a workbook has several'],
  ['at', 'Date of undated records', 'Such as 2025-06-01'],
  ['feed', 'Feed', 'Names a bare blocklist'],
  ['provider', 'Provider', 'Names a cloud’s ranges'],
  ['source', 'Source', 'Names a snapshot'],
  ['customer', 'Customer', 'Whose records these are'],
] as const;

/** Form fields that bear the names of an import's query parameters. */
export function ImportOptions(): VNode {
  return (
    <details>
      <summary>Options</summary>
      <div class="fields">
        {TEXTS.map(([name, label, hint]) => (
          <label>
            {label}
            <input name={name} placeholder={hint} autocapitalize="off" />
          </label>
        ))}
        <label>
          Dates such as 03/04/2024
          <select name="dates">
            <option value="">Told from the content</option>
            <option value="dmy">Day first (dmy)</option>
            <option value="mdy">Month first (mdy)</option>
          </select>
        </label>
        <label>
          TLP
          <select name="tlp">
            <option value="">Default</option>
            {['white', 'green', 'amber', 'red'].map((tlp) => (
              <option>{tlp}</option>
            ))}
          </select>
        </label>
      </div>
      <label class="check">
        <input type="checkbox" name="cumulative" value="true" /> Keep the larger count rather than the sum,
        for repeated exports of one store
      </label>
      <label class="check">
        <input type="checkbox" name="allow_empty" value="true" /> Let an empty snapshot retire every entry of
        its source
      </label>
    </details>
  );
}
