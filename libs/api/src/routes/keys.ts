import { z } from 'zod';
import { envelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import { echoNothing, type RouteTable } from '../route.js';
import { integer, text, time } from '../values.js';

const ROLES = ['reader', 'writer', 'admin'] as const;

const key = z
  .object({
    id: text,
    name: text,
    role: z.enum(ROLES),
    customer: text.nullable(),
    per_minute: integer.nullable(),
    per_day: integer.nullable(),
    state: z.enum(['active', 'expired', 'revoked']),
    created_at: time,
    expires_at: time.nullable(),
    revoked_at: time.nullable(),
    usage: z.object({ minute: integer, day: integer, total: integer, last_used_at: time.nullable() }),
  })
  .meta({ id: 'Key' });

const newKey = key.extend({ key: text.describe('The secret, which is shown only here.') });

export type Key = z.output<typeof key>;
export type NewKey = z.output<typeof newKey>;

const MAX_QUOTA = 2 ** 31 - 1;
const QUOTA_ERROR = `must be a whole number from 1 to ${MAX_QUOTA}, or null for no limit`;

const quota = z.int({ error: QUOTA_ERROR }).min(1, QUOTA_ERROR).max(MAX_QUOTA, QUOTA_ERROR).nullish();

// To the service, 0 means that a key never expires. A caller who sends 1970 means the opposite.
const expiry = parameter
  .orNumber(parameter.time)
  .transform((seconds) => Math.max(seconds, 1))
  .nullable();

const newKeyBody = z.strictObject({
  name: parameter.requiredText,
  role: z.enum(ROLES, { error: 'must be reader, writer or admin' }).default('reader'),
  customer: parameter.orNumber(parameter.customer).nullish().describe('Binds the key to a customer.'),
  per_minute: quota.describe('Requests a minute. Null is no limit.'),
  per_day: quota.describe('Requests a day. Null is no limit.'),
  expires_at: expiry.optional(),
});

export const keyRoutes = {
  'POST /v1/keys': {
    id: 'Keys_create',
    area: 'Keys',
    summary: 'Make a key',
    access: 'admin',
    action: 'create_key',
    body: newKeyBody,
    status: 201,
    reply: envelope(newKey),
  },
  'GET /v1/keys': {
    id: 'Keys_list',
    area: 'Keys',
    summary: 'List keys',
    access: 'admin',
    action: 'list_keys',
    reply: envelope(key),
  },
  'GET /v1/keys/{id}': {
    id: 'Keys_show',
    area: 'Keys',
    summary: 'Get a key',
    access: 'admin',
    action: 'show_key',
    echo: echoNothing,
    reply: envelope(key),
  },
  'PATCH /v1/keys/{id}': {
    id: 'Keys_expire',
    area: 'Keys',
    summary: 'Set when a key expires',
    access: 'admin',
    action: 'expire_key',
    echo: echoNothing,
    body: z.strictObject({ expires_at: expiry }),
    reply: envelope(key),
  },
  'DELETE /v1/keys/{id}': {
    id: 'Keys_revoke',
    area: 'Keys',
    summary: 'Revoke a key',
    access: 'admin',
    action: 'revoke_key',
    echo: echoNothing,
    reply: envelope(key),
  },
} satisfies RouteTable;
