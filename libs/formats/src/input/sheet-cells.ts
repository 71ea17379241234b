import { formatDateOrTime } from '#net';
import { textUnder, type XmlElement } from './xml-records.js';

/** What a workbook holds once for all of its cells. */
export interface CellContext {
  readonly texts: readonly string[];
  /** For each style, whether it shows a number as a date. */
  readonly dateStyles: readonly boolean[];
  /** Set where days count from 1904, as on old Macs. */
  readonly from1904: boolean;
}

const DAY = 86_400;
const UNIX_EPOCH = { from1900: 25_569, from1904: 24_107 };
const LAST_DAY = 2_958_465;

/** A cell as text, with a date in ISO 8601. Undefined if it refers to a text that the workbook lacks. */
export function valueOf(cell: XmlElement, { texts, dateStyles, from1904 }: CellContext): string | undefined {
  const { t: type = 'n', s: style = 0 } = cell.attributes;
  if (type === 'inlineStr') return cell.children.map(richText).join('');
  const value = textUnder(cell, 'v');
  if (value === '') return '';
  if (type === 's') return texts[Number(value)];
  if (type === 'b') return String(value === '1');
  const days = Number(value);
  if (type !== 'n' || !Number.isFinite(days)) return unescaped(value);
  if (!dateStyles[Number(style)] || days < 1 || days > LAST_DAY) return String(days);
  const seconds = Math.round((days - UNIX_EPOCH[from1904 ? 'from1904' : 'from1900']) * DAY);
  return formatDateOrTime(seconds);
}

/** A text may be in runs of several fonts. Its phonetic guide is no part of it. */
export function richText({ children }: XmlElement): string {
  const runs = children.flatMap((child) => (child.name === 'r' ? child.children : child));
  return unescaped(runs.map(({ name, text }) => (name === 't' ? text : '')).join(''));
}

/** A format of the workbook's own has a code. The others are known by number, the East Asian ones included. */
export function isDateFormat(id: number, code: string | undefined): boolean {
  if (code !== undefined) return /[dy]/i.test(code.replace(/"[^"]*"|\[[^[\]]*\]|\\./g, ''));
  return (id >= 14 && id <= 17) || id === 22 || (id >= 27 && id <= 31) || id === 36 || (id >= 50 && id <= 58);
}

function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
