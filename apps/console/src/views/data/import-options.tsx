import type { VNode } from 'preact';
import { importOptionsFor } from '#api/import-options';

const FIELDS = importOptionsFor().flatMap(({ name, type, field }) =>
  field ? [{ name, type, ...field }] : [],
);

const TEXT_BOXES = FIELDS.filter(({ type, choices }) => type !== 'switch' && !choices);
const MENUS = FIELDS.filter(({ choices }) => choices);
const CHECKBOXES = FIELDS.filter(({ type }) => type === 'switch');

/** A form field for each import option. The fields have the names of the import's query parameters. */
export function ImportOptions(): VNode {
  return (
    <details>
      <summary>Options</summary>
      <div class="fields">
        {TEXT_BOXES.map(({ name, label, hint }) => (
          <label>
            {label}
            <input name={name} placeholder={hint} autocapitalize="off" />
          </label>
        ))}
        {MENUS.map(({ name, label, hint, choices }) => (
          <label>
            {label}
            <select name={name}>
              {Object.entries({ '': hint, ...choices }).map(([value, text]) => (
                <option value={value}>{text}</option>
              ))}
            </select>
          </label>
        ))}
      </div>
      {CHECKBOXES.map(({ name, label }) => (
        <label class="check">
          <input type="checkbox" name={name} value="true" /> {label}
        </label>
      ))}
    </details>
  );
}
