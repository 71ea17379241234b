import { z } from 'zod';
import { envelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { boolean, integer, json, text, time } from '../values.js';
import { tlp } from './dns.js';

const listedImport = z
  .object({
    id: text,
    state: z
      .enum(['running', 'done', 'failed', 'undoing', 'undone', 'forgotten', 'stream'])
      .describe('A part of a `failed` import may be stored, until it is undone.'),
    file: text.nullable().describe("A file's name, a URL without its secrets, or the domain of a discovery."),
    format: text.nullable(),
    source: text.nullable(),
    key_id: text.nullable().describe('Null for an import that Recon made by itself.'),
    customer: text.nullable(),
    tlp,
    started_at: time,
    finished_at: time.nullable(),
    undo_until: time.nullable().describe('Null where it cannot be undone.'),
    accepted: integer,
    skipped: integer,
    added: integer,
    retired: integer,
    replaces: text.nullable().describe('The import that it replaced.'),
    error: text.nullable().describe('Why it failed, or why undoing it is held up.'),
  })
  .meta({ id: 'Import' });

const forgetReport = z.object({
  dry_run: boolean,
  counts: z.record(text, integer).describe('What was removed, by kind. A kind with none is left out.'),
});

const sampleStatus = z.object({ loaded: boolean });

export type Import = z.output<typeof listedImport>;
export type ForgetReport = z.output<typeof forgetReport>;
export type SampleStatus = z.output<typeof sampleStatus>;

const target = parameter.requiredText.optional();

const forgetBody = z
  .strictObject({
    source: target.describe('Everything that came from this source.'),
    feed: target.describe('This blocklist and its history.'),
    name: target.describe(
      'The records, certificates and scans of a name, or with `*.` of every name below it.',
    ),
    address: target.describe(
      'The records that point to an address or into a CIDR, its scans and its listings.',
    ),
    customer: parameter.customer.optional().describe("Only this customer's data."),
    dry_run: parameter.jsonFlag.default(false).describe('Counts, and removes nothing.'),
  })
  .meta({ examples: [{ source: 'sample', dry_run: true }] });

export const provenanceRoutes = {
  'GET /v1/imports': {
    id: 'Imports_list',
    area: 'Imports',
    summary: 'List imports, newest first',
    notes: "A key sees the imports that it made. An admin also sees its customer's, and the operator all.",
    access: 'writer',
    action: 'list_imports',
    echo: ({ query }) => query,
    query: z.strictObject({
      source: parameter.text.default('').describe("Only this source's."),
      limit: parameter.pageSize(100, 1000),
      cursor: parameter.text.default('').describe(parameter.CURSOR_DESCRIPTION),
    }),
    reply: envelope(listedImport),
  },
  'GET /v1/imports/{id}': {
    id: 'Imports_show',
    area: 'Imports',
    summary: 'Get an import',
    access: 'writer',
    action: 'show_import',
    query: parameter.noQuery,
    reply: envelope(listedImport),
  },
  'DELETE /v1/imports/{id}': {
    id: 'Imports_undo',
    area: 'Imports',
    summary: 'Undo an import',
    notes:
      'Once begun, it is finished even if the caller leaves. A stream, or an import past its `undo_until`, is 409.',
    access: 'writer',
    action: 'undo_import',
    query: parameter.noQuery,
    reply: envelope(listedImport),
  },
  'POST /v1/forget': {
    id: 'Imports_forget',
    area: 'Imports',
    summary: 'Remove a source, a feed, a name or an address for good',
    notes:
      "Give exactly one of the four. An admin who is bound to a customer removes that customer's data alone.",
    access: 'admin',
    action: 'forget',
    query: parameter.noQuery,
    body: forgetBody,
    reply: envelope(forgetReport),
  },
  'GET /v1/sample': {
    id: 'Imports_sample',
    area: 'Imports',
    summary: 'See whether the sample data is loaded',
    access: 'open',
    reply: json(sampleStatus),
  },
} satisfies RouteTable;
