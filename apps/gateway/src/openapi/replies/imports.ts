import { z } from 'zod';
import { envelope } from './envelope.js';
import { boolean, integer, text, time } from './values.js';

const read = z.object({
  format: text,
  accepted: integer,
  skipped: integer,
  problems: z.array(z.object({ line: integer, reason: text })).describe('The first 1,000.'),
  warnings: z.array(text).describe('What was guessed, each with the option that settles it.'),
  added: integer,
});

const report = read
  .extend({ retired: integer, source: text.optional(), truncated: boolean })
  .meta({ id: 'ImportReport' });

export const imported = envelope(report);

export const appended = envelope(read);

export const streamCursor = envelope(z.object({ cursor: text.describe('Empty for a new stream.') }));

export const sources = envelope(
  z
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
    .meta({ id: 'Source' }),
);

export const sourceRun = envelope(
  z.union([
    report.extend({ name: text, outcome: z.literal('imported'), behind: boolean }),
    z.object({ name: text, outcome: z.literal('unchanged') }),
    z.object({ name: text, outcome: z.literal('failed'), error: text }),
  ]),
);
