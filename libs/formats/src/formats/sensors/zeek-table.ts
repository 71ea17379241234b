import { Malformed } from '#net';
import type { JsonObject } from '../../input/json.js';

const LISTS = new Set(['answers', 'TTLs']);

/** Zeek's tab-separated layout, whose header lines describe the rows below them. */
export class ZeekTable {
  private separator = '\t';
  private setSeparator = ',';
  private absent = { unset_field: '-', empty_field: '(empty)' };
  private fields: string[] = [];

  describe(line: string): void {
    const declared = /^#separator \\x([\da-f]{2})/i.exec(line)?.[1];
    if (declared) this.separator = String.fromCharCode(parseInt(declared, 16));
    const [key, ...values] = line.slice(1).trimEnd().split(this.separator);
    const [value = ''] = values;
    if (key === 'fields') this.fields = values.map((field) => field.trim());
    else if (key === 'set_separator') this.setSeparator = value;
    else if (key === 'unset_field' || key === 'empty_field') this.absent[key] = value;
  }

  /** A row as Zeek would have written it in JSON, but with numbers as text. */
  entry(line: string): JsonObject {
    const { fields, absent } = this;
    if (fields.length === 0) throw new Malformed(line, 'has no #fields line above it');
    const cells = line.split(this.separator);
    if (cells.length < fields.length || cells.slice(fields.length).some((cell) => cell.trim())) {
      throw new Malformed(line, `has ${cells.length} fields, where the header names ${fields.length}`);
    }
    const entry: Record<string, string | string[]> = {};
    for (const [index, field] of fields.entries()) {
      const cell = cells[index]!;
      if (cell === absent.unset_field || cell === absent.empty_field || cell === '') continue;
      entry[field] = LISTS.has(field) ? cell.replaceAll('\\\\', '\\x5c').split(this.setSeparator) : cell;
    }
    return entry;
  }
}
