import type { Input } from '../input/input.js';
import type { Sample } from '../input/sample.js';
import type { Options } from '../options.js';
import type { Kind, Sink } from '../records/kinds.js';

/** An outside file format. It only recognises and reads. The sink normalises, validates, dates and counts. */
export interface Format<Gives extends Kind = Kind> {
  /** The name for `--format`. Its spec and its folder of samples have the same name. */
  readonly name: string;
  /** The kinds of record in it, which decide the options that apply. */
  readonly kinds: readonly Gives[];
  /** Set on a loose layout that the files of more specific formats also fit. It is tried after those. */
  readonly generic?: true;
  /**
   * Set on a DNS format with one record on each line, which can be imported while its file grows. `header` says which
   * earlier lines the later ones depend on: none, a row of column headings, or Zeek's `#fields` and its like.
   */
  readonly follow?: { readonly header: 'none' | 'columns' | 'directives' };
  recognises(sample: Sample): boolean;
  /** For a layout that does not say what it holds: chooses, by the options, the format to read it as. */
  readAs?(options: Options, sample: Sample): Format;
  read(input: Input, sink: Sink<Gives>): Promise<void>;
}
