// The wrapper around every answer of Recon's own dialect, and that dialect's errors.
import { z } from 'zod';
import { type References, references } from './addresses.js';
import { integer, json, type JsonContent, text, texts, whereKnown } from './values.js';

const query = z
  .object({ action: text, parameters: z.record(text, z.unknown()) })
  .meta({ id: 'Query', description: 'What the request was understood as.' });

export const meta = z
  .object({
    total: integer.nullable().describe('Null where there are too many to count.'),
    returned: integer,
    next_cursor: text.nullable().describe('The `cursor` of the next page.'),
    partial: texts.describe('What failed, and so is missing from the answer.'),
    request_id: text,
  })
  .meta({ id: 'Meta' });

export const errorDetails = z
  .object({
    error_name: z.enum([
      'bad_request',
      'unauthorized',
      'forbidden',
      'empty_result',
      'no_such_endpoint',
      'method_not_allowed',
      'conflict',
      'request_too_large',
      'rate_limit_exceeded',
      'internal_server_error',
      'processing_timeout',
      'service_unavailable',
    ]),
    error_description: text,
    error_desc: text,
    error_reason: text.describe('The cause.'),
    error_context: z
      .object(
        whereKnown({
          invalid_parameter_name: text,
          invalid_parameter_value: z.unknown(),
          valid_parameter_names: texts,
          limit: integer,
          window: text,
          retry_after: integer,
        }),
      )
      .optional(),
  })
  .meta({ id: 'Error' });

export const reconError = z
  .object({ query: query.optional(), error: errorDetails })
  .meta({ id: 'ReconError' });

export type QueryEcho = z.output<typeof query>;
export type Meta = z.output<typeof meta>;
export type ErrorDetails = z.output<typeof errorDetails>;
export type ErrorName = ErrorDetails['error_name'];
export type ReconError = z.output<typeof reconError>;

export interface Envelope<Item, ItsMeta = Meta> {
  _meta: ItsMeta;
  query: QueryEcho;
  data: { records: Item[] };
}

/** An envelope whose records mention addresses and networks by `_ref`. */
export interface LinkedEnvelope<Item, ItsMeta = Meta> extends Envelope<Item, ItsMeta> {
  data: { records: Item[]; references: References };
}

/** A reply that has records of one kind. `_meta` is for a route that adds keys to the usual ones. */
export function envelope<Item, ItsMeta extends Meta = Meta>(
  record: z.ZodType<Item>,
  _meta = meta as z.ZodType<Meta> as z.ZodType<ItsMeta>,
): JsonContent<Envelope<Item, ItsMeta>> {
  return json(z.object({ _meta, query, data: z.object({ records: z.array(record) }) }));
}

export function linkedEnvelope<Item, ItsMeta extends Meta = Meta>(
  record: z.ZodType<Item>,
  _meta = meta as z.ZodType<Meta> as z.ZodType<ItsMeta>,
): JsonContent<LinkedEnvelope<Item, ItsMeta>> {
  return json(z.object({ _meta, query, data: z.object({ records: z.array(record), references }) }));
}
