// The options of an import. The gateway's parameters, the proto's ImportOptions, the command line's flags and the
// console's fields are all made from this table. It imports nothing, since the last two load it as they start.

/** The kinds of import other than an upload: a URL, a scheduled source, and `recon import --follow`. */
export type ImportKind = 'url' | 'source' | 'follow';

export interface ImportOption {
  readonly type: 'text' | 'time' | 'switch' | 'customer' | 'tlp';
  /** The parameter's description in the OpenAPI document. */
  readonly description: string;
  /** The command line's flag, with the name of its value unless it is a switch. */
  readonly flag?: { readonly value?: string; readonly help: string };
  /** The console's field. `hint` stands for no value, and `choices` gives the label of each value in a menu. */
  readonly field?: {
    readonly label: string;
    readonly hint?: string;
    readonly choices?: Readonly<Record<string, string>>;
  };
  /** The kinds of import that do not take this option. */
  readonly notFor?: readonly ImportKind[];
}

/** The options by the name of their parameter. In camel case, that is also the field of the proto's ImportOptions. */
export const IMPORT_OPTIONS = {
  format: {
    type: 'text',
    description: 'Recognised from the content by default.',
    flag: { value: 'format', help: 'the format, where it cannot be told from the content' },
    field: { label: 'Format', hint: 'Told from the content' },
  },
  encoding: {
    type: 'text',
    description: 'The code page, such as windows-1250, where the file does not show it.',
    flag: { value: 'name', help: 'the code page, such as windows-1250, where it cannot be told' },
    field: { label: 'Encoding', hint: 'Such as windows-1250' },
  },
  dates: {
    type: 'text',
    description: 'The order of a date such as 03/04/2024: dmy or mdy.',
    flag: { value: 'order', help: 'dmy or mdy: how to read a date such as 03/04/2024' },
    field: {
      label: 'Dates such as 03/04/2024',
      hint: 'Told from the content',
      choices: { dmy: 'Day first (dmy)', mdy: 'Month first (mdy)' },
    },
  },
  sheet: {
    type: 'text',
    description: 'The sheet to read, of a spreadsheet that has several.',
    flag: { value: 'name', help: 'the sheet to read, of a spreadsheet that has several' },
    field: { label: 'Sheet', hint: 'Where a workbook has several' },
    notFor: ['follow'],
  },
  at: {
    type: 'time',
    description: 'When the data was true, as Unix seconds or ISO 8601.',
    flag: { value: 'time', help: 'the time of records that have none: Unix seconds or ISO 8601' },
    field: { label: 'Date of undated records', hint: 'Such as 2025-06-01' },
    notFor: ['source'],
  },
  // The command line and the console read this one from the file.
  modified_at: {
    type: 'time',
    description: 'When the file was last changed, as Unix seconds or ISO 8601.',
    notFor: ['url', 'source'],
  },
  feed: {
    type: 'text',
    description: 'The name of the blocklist.',
    flag: { value: 'name', help: 'the blocklist that the file is a snapshot of' },
    field: { label: 'Feed', hint: 'Names a bare blocklist' },
    notFor: ['follow'],
  },
  provider: {
    type: 'text',
    description: 'The cloud whose ranges these are.',
    flag: { value: 'name', help: 'the cloud provider whose ranges the file lists' },
    field: { label: 'Provider', hint: 'Names a cloud’s ranges' },
    notFor: ['follow'],
  },
  source: {
    type: 'text',
    description: 'The lasting name of where the data comes from. All who see a record see its source.',
    flag: { value: 'name', help: "the lasting name of where it comes from (default: the format's)" },
    field: { label: 'Source', hint: 'Where it comes from' },
  },
  customer: {
    type: 'customer',
    description: 'Whose data this is.',
    flag: { value: 'id', help: 'the customer that the records belong to' },
    field: { label: 'Customer', hint: 'Whose records these are' },
  },
  tlp: {
    type: 'tlp',
    description: 'One of white, green, amber and red.',
    flag: { value: 'level', help: 'white, green, amber or red' },
    field: {
      label: 'TLP',
      hint: 'Default',
      choices: { white: 'white', green: 'green', amber: 'amber', red: 'red' },
    },
  },
  cumulative: {
    type: 'switch',
    description: 'Counts are running totals, and so are not added up.',
    flag: { help: 'counts are running totals: keep the larger rather than the sum' },
    field: { label: 'Keep the larger count rather than the sum, for repeated exports of one store' },
  },
  allow_empty: {
    type: 'switch',
    description: 'Accepts a snapshot with no entries.',
    flag: { help: 'let an empty snapshot retire every entry of its source' },
    field: { label: 'Let an empty snapshot retire every entry of its source' },
    notFor: ['follow'],
  },
  replace: {
    type: 'text',
    description: 'The ID of an import to undo once this one is stored. If this one fails, that one stays.',
    flag: { value: 'id', help: 'undo that import once this one is stored' },
    field: { label: 'Import to replace', hint: 'Its ID' },
    notFor: ['source', 'follow'],
  },
  dry_run: {
    type: 'switch',
    description: 'Reports what the import would do, and stores nothing.',
    flag: { help: 'report what it would do, and store nothing' },
    field: { label: 'Only report what it would do, and store nothing' },
    notFor: ['source', 'follow'],
  },
  // The command line and the console fill in the last two.
  file: {
    type: 'text',
    description: "The file's name, for the list of imports. Nobody who only sees its data sees it.",
    notFor: ['url', 'source'],
  },
  default_source: {
    type: 'text',
    description: 'The source, unless `source` is given. Unlike `source`, it never names a snapshot.',
    notFor: ['url', 'source'],
  },
} as const satisfies Record<string, ImportOption>;

export type ImportOptionTable = typeof IMPORT_OPTIONS;
export type ImportOptionName = keyof ImportOptionTable;

/** The names of the options that one kind of import takes. */
export type ImportOptionNameFor<Kind extends ImportKind | undefined> = {
  [Name in ImportOptionName]: ImportOptionTable[Name] extends { notFor: readonly (infer Excluded)[] }
    ? Kind extends Excluded
      ? never
      : Name
    : Name;
}[ImportOptionName];

/** The options that one kind of import takes, or all of them. */
export function importOptionsFor(kind?: ImportKind): (ImportOption & { readonly name: ImportOptionName })[] {
  return Object.entries<ImportOption>(IMPORT_OPTIONS)
    .filter(([, { notFor }]) => !kind || !notFor?.includes(kind))
    .map(([name, option]) => ({ ...option, name: name as ImportOptionName }));
}

export type CamelCase<Name extends string> = Name extends `${infer First}_${infer Rest}`
  ? `${First}${Capitalize<CamelCase<Rest>>}`
  : Name;

/** An option's name as the proto's generated code and the command line's parser spell it. */
export function camelCase<Name extends string>(name: Name): CamelCase<Name> {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()) as CamelCase<Name>;
}
