import { Malformed } from '#net';
import type { Input } from './input.js';
import { commentIn, MAX_LINE_LENGTH } from './lines.js';
import type { Sample } from './sample.js';

export const DELIMITERS = ['\t', ';', ',', '|'] as const;

const MAX_LINES_IN_ROW = 100;
const EXCEL_HINT = /^"?sep=.?"?$/i;

/** The delimiter that is in most lines. */
export function delimiterOf(sample: Sample): string {
  const shares = DELIMITERS.map((delimiter) => sample.shareOfLines((line) => line.includes(delimiter)));
  const most = Math.max(...shares);
  return most === 0 ? ',' : DELIMITERS[shares.indexOf(most)]!;
}

/** The trimmed, unquoted cells of a CSV row; `open` if it ends inside quotes, `broken` if text follows them. */
export function splitRow(row: string, delimiter: string): string[] | 'open' | 'broken' {
  const cells: string[] = [];
  for (let start = 0; start <= row.length;) {
    let end = endOfCell(row, delimiter, start);
    let cell = row.slice(start, end).trim();
    if (cell.startsWith('"')) {
      const opening = row.indexOf('"', start);
      let closing = row.indexOf('"', opening + 1);
      while (closing >= 0 && row[closing + 1] === '"') closing = row.indexOf('"', closing + 2);
      if (closing < 0) return 'open';
      end = endOfCell(row, delimiter, closing);
      if (row.slice(closing + 1, end).trim() !== '') return 'broken';
      cell = row
        .slice(opening + 1, closing)
        .replaceAll('""', '"')
        .trim();
    }
    cells.push(cell);
    start = end + 1;
  }
  return cells;
}

/** The cells of one line that are not empty, for recognising a format. */
export function valuesIn(line: string, delimiter: string): string[] {
  const cells = splitRow(line, delimiter);
  return typeof cells === 'string' ? [] : cells.filter(Boolean);
}

/**
 * Reads every CSV row below line `after` as a record, except blank rows and comments. A quoted cell may span lines.
 * After a stray quote only that line is skipped, whereas a CSV library would lose the lines that follow too.
 */
export async function readRows(
  input: Input,
  {
    delimiter,
    after = 0,
    readComment,
  }: { delimiter: string; after?: number; readComment?: (comment: string) => void },
  read: (cells: string[]) => void,
): Promise<void> {
  const waiting: { text: string; number: number }[] = [];

  const readWaitingRows = (ended: boolean): void => {
    for (let span = waiting.length; waiting.length > 0;) {
      const { text, number } = waiting[0]!;
      const row =
        span === 1
          ? text
          : waiting
              .slice(0, span)
              .map((line) => line.text)
              .join('\n');
      const cells = isCommentOrHint(text, delimiter) ? [] : splitRow(row, delimiter);
      if (cells === 'open' && span < MAX_LINES_IN_ROW && row.length < MAX_LINE_LENGTH) {
        if (span++ < waiting.length) continue;
        if (!ended) return;
      }
      if (typeof cells === 'string') input.record(number, refuseQuotes, text);
      else if (cells.some(Boolean)) input.record(number, read, cells);
      waiting.splice(0, typeof cells === 'string' ? 1 : span);
      span = 1;
    }
  };

  try {
    await input.rawLines((text, number) => {
      if (number <= after) return;
      const comment = readComment && commentIn(text.trim());
      if (comment) readComment?.(comment);
      waiting.push({ text, number });
      readWaitingRows(false);
    });
  } finally {
    readWaitingRows(true);
  }
}

function isCommentOrHint(text: string, delimiter: string): boolean {
  const line = text.trim();
  return (commentIn(line) !== undefined && !line.startsWith(delimiter)) || EXCEL_HINT.test(line);
}

function endOfCell(row: string, delimiter: string, from: number): number {
  const end = row.indexOf(delimiter, from);
  return end < 0 ? row.length : end;
}

function refuseQuotes(line: string): never {
  throw new Malformed(line, 'has a quotation mark that does not enclose a cell');
}
