import type { Input } from '../input/input.js';
import type { Sample } from '../input/sample.js';
import type { Options } from '../options.js';
import type { Kind, Sink } from '../records/kinds.js';

/** An outside format. It recognises and reads; the sink normalises, validates, dates and counts. */
export interface Format<Gives extends Kind = Kind> {
  /** What `--format` calls it. Its file and its folder of samples have the same name. */
  readonly name: string;
  /** The kinds of record in it, which decide the options that apply. */
  readonly gives: readonly Gives[];
  /** Set on a layout that more particular formats also fit. It is tried after them. */
  readonly general?: true;
  /**
   * Set on a DNS format with one record on each line, which can be imported while its file grows. `header` says which
   * earlier lines the later ones depend on: none, a row of column headings, or Zeek's `#fields` and its like.
   */
  readonly follow?: { readonly header: 'none' | 'columns' | 'directives' };
  recognises(sample: Sample): boolean;
  /** For a layout that does not say what it holds: the format that the options make of it. */
  readAs?(options: Options, sample: Sample): Format;
  read(input: Input, sink: Sink<Gives>): Promise<void>;
}
