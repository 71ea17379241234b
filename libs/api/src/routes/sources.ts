// The files and logs that the collector fetches on a schedule. No parameter is echoed, since a URL may hold a secret.
import { z } from 'zod';
import { envelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import { echoNothing, type RouteTable } from '../route.js';
import { boolean, integer, text, time } from '../values.js';
import { importParameters, importReport, IN_BODY } from './imports.js';

const source = z
  .object({
    name: text,
    kind: text,
    url: text,
    built_in: boolean,
    recommended: boolean,
    description: text.nullable(),
    terms: text.nullable(),
    enabled: boolean,
    interval: integer.describe('Seconds.'),
    next_run_at: time.nullable(),
    last_success_at: time.nullable(),
    last_error_at: time.nullable(),
    last_error: text.nullable(),
    failures: integer,
  })
  .meta({ id: 'Source' });

const sourceRun = z.union([
  importReport.extend({ name: text, outcome: z.literal('imported'), behind: boolean }),
  z.object({ name: text, outcome: z.literal('unchanged') }),
  z.object({ name: text, outcome: z.literal('failed'), error: text }),
]);

export type Source = z.output<typeof source>;
export type SourceRun = z.output<typeof sourceRun>;

const INTERVAL_ERROR = 'must be a whole number of seconds, from 1 to a year';

const flag = parameter.jsonFlag.default(false);
const names = z.array(parameter.requiredText, { error: 'must be a list of names' }).default([]);

// An error lists a body's keys in order, and the released order has these options last.
const { encoding, dates, sheet, cumulative, allow_empty, ...options } = importParameters(IN_BODY, 'source');

const newSourceBody = z
  .strictObject({
    name: parameter.requiredText,
    url: parameter.requiredText,
    interval: z
      .int({ error: INTERVAL_ERROR })
      .min(1, INTERVAL_ERROR)
      .max(366 * 86_400, INTERVAL_ERROR)
      .optional(),
    ...options,
    encoding,
    dates,
    sheet,
    cumulative,
    allow_empty,
    directory: flag,
    ct: flag,
    watched_only: flag,
    from_start: flag,
  })
  .superRefine((body, context) => {
    for (const option of ['watched_only', 'from_start'] as const) {
      if (body[option] && !body.ct) context.addIssue({ code: 'custom', path: [option], message: 'needs ct' });
    }
  });

export const sourceRoutes = {
  'GET /v1/sources': {
    id: 'Sources_list',
    area: 'Imports',
    summary: 'List sources',
    access: 'operator',
    action: 'list_sources',
    reply: envelope(source),
  },
  'POST /v1/sources': {
    id: 'Sources_add',
    area: 'Imports',
    summary: 'Add a source',
    access: 'operator',
    action: 'add_source',
    body: newSourceBody,
    status: 201,
    reply: envelope(source),
  },
  'POST /v1/sources/enable': {
    id: 'Sources_enable',
    area: 'Imports',
    summary: 'Enable sources',
    access: 'operator',
    action: 'enable_sources',
    body: z.strictObject({ names, recommended: flag, url: parameter.requiredText.default('') }),
    reply: envelope(source),
  },
  'POST /v1/sources/disable': {
    id: 'Sources_disable',
    area: 'Imports',
    summary: 'Disable sources',
    access: 'operator',
    action: 'disable_sources',
    body: z.strictObject({ names }),
    reply: envelope(source),
  },
  'POST /v1/sources/{name}/run': {
    id: 'Sources_run',
    area: 'Imports',
    summary: 'Fetch a source now',
    access: 'operator',
    action: 'run_source',
    echo: echoNothing,
    reply: envelope(sourceRun),
  },
  'DELETE /v1/sources/{name}': {
    id: 'Sources_remove',
    area: 'Imports',
    summary: 'Remove a source',
    access: 'operator',
    action: 'remove_source',
    echo: echoNothing,
    reply: envelope(source),
  },
} satisfies RouteTable;
