import { z } from 'zod';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { parseTlp } from '#tenancy';
import { envelope } from '../envelope.js';
import {
  type ImportKind,
  type ImportOption,
  type ImportOptionNameFor,
  importOptionsFor,
  type ImportOptionTable,
} from '../import-options.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { boolean, integer, text } from '../values.js';

const appendReport = z.object({
  format: text,
  accepted: integer,
  skipped: integer,
  problems: z.array(z.object({ line: integer, reason: text })).describe('The first 1,000.'),
  warnings: z
    .array(text)
    .describe('What was guessed or may be counted twice, each with the option that settles it.'),
  added: integer,
});

export const importReport = appendReport
  .extend({
    id: text.optional().describe('A dry run has none.'),
    retired: integer,
    source: text.optional(),
    truncated: boolean,
  })
  .meta({ id: 'ImportReport' });

const streamCursor = z.object({ cursor: text.describe('Empty for a new stream.') });

export type AppendReport = z.output<typeof appendReport>;
export type ImportReport = z.output<typeof importReport>;
export type StreamCursor = z.output<typeof streamCursor>;

/** How each type of import option is read from a query string. */
const IN_QUERY = {
  text: parameter.text.default(''),
  time: parameter.time.optional(),
  switch: parameter.flag.default(false),
  customer: parameter.customer.optional(),
  tlp: parameter.parsedWith(parseTlp).default(Tlp.UNSPECIFIED),
};

/** The same for a JSON body. */
export const IN_BODY = { ...IN_QUERY, switch: parameter.jsonFlag.default(false) };

type OptionSchemas = Record<ImportOption['type'], z.ZodType>;

type OptionShape<Schemas extends OptionSchemas, Kind extends ImportKind | undefined> = {
  [Name in ImportOptionNameFor<Kind>]: Schemas[ImportOptionTable[Name]['type']];
};

/** The parameters for the options that one kind of import takes, or for all of them. */
export function importParameters<
  Schemas extends OptionSchemas,
  Kind extends ImportKind | undefined = undefined,
>(schemas: Schemas, kind?: Kind): OptionShape<Schemas, Kind> {
  return Object.fromEntries(
    importOptionsFor(kind).map(({ name, type, description }) => [name, schemas[type].describe(description)]),
  ) as OptionShape<Schemas, Kind>;
}

const importQuery = z.strictObject(importParameters(IN_QUERY));

export type ImportQuery = z.output<typeof importQuery>;

export const importRoutes = {
  'POST /v1/imports': {
    id: 'Imports_import',
    area: 'Imports',
    summary: 'Import a file',
    access: 'writer',
    action: 'import',
    echo: ({ query }) => query,
    query: importQuery,
    body: 'file',
    reply: envelope(importReport),
  },
  'POST /v1/imports/url': {
    id: 'Imports_importUrl',
    area: 'Imports',
    summary: 'Import the file at a URL',
    access: 'operator',
    action: 'import_url',
    query: z.strictObject(importParameters(IN_QUERY, 'url')),
    // The URL is in the body, since it may hold a secret and query strings are logged.
    body: z.strictObject({ url: parameter.requiredText }),
    reply: envelope(importReport),
  },
  'GET /v1/streams/{stream}': {
    id: 'Streams_cursor',
    area: 'Imports',
    summary: 'See how far a growing file has been imported',
    access: 'writer',
    action: 'stream_cursor',
    query: importQuery.pick({ customer: true }),
    reply: envelope(streamCursor),
  },
  'POST /v1/streams/{stream}': {
    id: 'Streams_append',
    area: 'Imports',
    summary: 'Import the next part of a growing file',
    access: 'writer',
    action: 'append',
    echo: ({ query, path }) => ({ ...query, ...path }),
    query: importQuery.extend({
      from: parameter.text.default('').describe('The cursor before this part.'),
      to: parameter.text.describe('The cursor after it.'),
    }),
    body: 'file',
    reply: envelope(appendReport),
  },
} satisfies RouteTable;
