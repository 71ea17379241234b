import { z } from 'zod';
import { Role } from '#contracts/ratelimit/v1/ratelimit';
import { parseCustomer } from '#net';
import { asText, parsedWith, time } from '../../http/parameters.js';

export const ROLES = { reader: Role.READER, writer: Role.WRITER, admin: Role.ADMIN } as const;

const MAX_QUOTA = 2 ** 31 - 1;
const QUOTA_ERROR = `must be a whole number from 1 to ${MAX_QUOTA}, or null for no limit`;

const quota = z.int({ error: QUOTA_ERROR }).min(1, QUOTA_ERROR).max(MAX_QUOTA, QUOTA_ERROR).nullish();
// On the wire to the service 0 means never, and a caller who says 1970 means the opposite.
const expiry = z
  .preprocess(asText, time)
  .transform((seconds) => Math.max(seconds, 1))
  .nullable();

export const newKeyBody = z.strictObject({
  name: z.string({ error: 'must be given, as text' }),
  role: z.enum(['reader', 'writer', 'admin'], { error: 'must be reader, writer or admin' }).default('reader'),
  customer: z
    .preprocess(asText, parsedWith(parseCustomer))
    .nullish()
    .describe('Binds the key to a customer.'),
  per_minute: quota.describe('Requests a minute. Null is no limit.'),
  per_day: quota.describe('Requests a day. Null is no limit.'),
  expires_at: expiry.optional(),
});

export const keyChangeBody = z.strictObject({ expires_at: expiry });
