import { z } from 'zod';
import { parseSpan } from '#net';
import { parsedWith, text, wholeNumber } from '../../http/parameters.js';

const INTERVAL_ERROR = 'must be from a minute to 365 days';

export const newWatchBody = z.strictObject({
  target: z.string({ error: 'must be given, as a domain or a CIDR' }).describe('A domain or a CIDR.'),
  interval: z
    .preprocess((value) => (typeof value === 'number' ? `${value}s` : value), parsedWith(parseSpan))
    .pipe(
      z
        .number({ error: INTERVAL_ERROR })
        .min(60, INTERVAL_ERROR)
        .max(365 * 86_400, INTERVAL_ERROR),
    )
    .meta({ type: ['string', 'integer'], description: 'Seconds, or a span such as 6h.' })
    .nullish(),
  webhook: z
    .string({ error: 'must be a URL' })
    .min(1, 'must be a URL')
    .nullish()
    .describe('A URL to post events to. Setting it needs an admin key.'),
});

export const eventsQuery = z.strictObject({
  cursor: text
    .regex(/^\d{1,15}$/, "must be a next_cursor or an event's ID")
    .transform(Number)
    .optional()
    .describe('A `_meta.next_cursor`, or the ID of the last event that was read.'),
  limit: wholeNumber(1, 1000).default(100).describe('Records on a page.'),
});
