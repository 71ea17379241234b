import { z } from 'zod';
import { parseSpan } from '#net';
import { envelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { integer, text, texts, time } from '../values.js';

const watch = z
  .object({
    id: text,
    kind: text,
    target: text,
    customer: text.nullable(),
    interval: integer.describe('Seconds.'),
    webhook: text.nullable(),
    created_at: time,
    next_run_at: time,
    last_run_at: time.nullable(),
    last_error: text.nullable(),
  })
  .meta({ id: 'Watch' });

const newWatch = watch.extend({
  secret: text.nullable().describe("Signs the webhook's deliveries, and is shown only here."),
});

const delivery = z.object({
  state: text,
  attempts: integer,
  next_attempt_at: time.nullable(),
  delivered_at: time.nullable(),
  last_error: text.nullable(),
});

const event = z
  .object({
    id: text,
    watch_id: text,
    target: text,
    at: time,
    type: text,
    names: texts,
    addresses: texts,
    previous: texts,
    feed: text.nullable(),
    prefix: text.nullable(),
    delivery: delivery.nullable(),
  })
  .meta({ id: 'Event' });

export type Watch = z.output<typeof watch>;
export type NewWatch = z.output<typeof newWatch>;
export type WatchEvent = z.output<typeof event>;

const INTERVAL_ERROR = 'must be from a minute to 365 days';

const interval: z.ZodType<number, string | number> = parameter.sentAs(
  z
    .preprocess((value) => (typeof value === 'number' ? `${value}s` : value), parameter.parsedWith(parseSpan))
    .pipe(
      z
        .number({ error: INTERVAL_ERROR })
        .min(60, INTERVAL_ERROR)
        .max(365 * 86_400, INTERVAL_ERROR),
    )
    .meta({ type: ['string', 'integer'], description: 'Seconds, or a span such as 6h.' }),
);

const newWatchBody = z.strictObject({
  target: z.string({ error: 'must be given, as a domain or a CIDR' }).describe('A domain or a CIDR.'),
  interval: interval.nullish(),
  webhook: z
    .string({ error: 'must be a URL' })
    .min(1, 'must be a URL')
    .nullish()
    .describe('A URL to post events to. Setting it needs an admin key.'),
});

const eventsQuery = z.strictObject({
  cursor: parameter.text
    .regex(/^\d{1,15}$/, "must be a next_cursor or an event's ID")
    .transform(Number)
    .optional()
    .describe('A `_meta.next_cursor`, or the ID of the last event that was read.'),
  limit: parameter.pageSize(100, 1000),
});

export type EventsQuery = z.output<typeof eventsQuery>;

export const watchRoutes = {
  'POST /v1/watches': {
    id: 'Watches_create',
    area: 'Watches',
    summary: 'Watch a domain or a prefix',
    access: 'writer',
    action: 'create_watch',
    query: parameter.noQuery,
    body: newWatchBody,
    status: 201,
    reply: envelope(newWatch),
  },
  'GET /v1/watches': {
    id: 'Watches_list',
    area: 'Watches',
    summary: 'List watches',
    access: 'reader',
    action: 'list_watches',
    query: parameter.noQuery,
    reply: envelope(watch),
  },
  'GET /v1/watches/{id}': {
    id: 'Watches_show',
    area: 'Watches',
    summary: 'Get a watch',
    access: 'reader',
    action: 'show_watch',
    query: parameter.noQuery,
    reply: envelope(watch),
  },
  'DELETE /v1/watches/{id}': {
    id: 'Watches_delete',
    area: 'Watches',
    summary: 'Delete a watch',
    access: 'writer',
    action: 'delete_watch',
    query: parameter.noQuery,
    reply: envelope(watch),
  },
  'POST /v1/watches/{id}/run': {
    id: 'Watches_run',
    area: 'Watches',
    summary: 'Run a watch now',
    access: 'writer',
    action: 'run_watch',
    query: parameter.noQuery,
    status: 202,
    reply: envelope(watch),
  },
  'GET /v1/watches/{id}/events': {
    id: 'Watches_eventsOfOne',
    area: 'Watches',
    summary: "List a watch's events",
    access: 'reader',
    action: 'list_events',
    query: eventsQuery,
    reply: envelope(event),
  },
  'GET /v1/events': {
    id: 'Watches_eventsOfAll',
    area: 'Watches',
    summary: 'List the events of every watch',
    access: 'reader',
    action: 'list_events',
    query: eventsQuery,
    reply: envelope(event),
  },
} satisfies RouteTable;
