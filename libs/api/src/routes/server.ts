import { z } from 'zod';
import { SERVICES } from '#runtime';
import { envelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { boolean, integer, json, text, texts, textual, time, whereKnown } from '../values.js';

/** Only a source that the collector fetches has the keys from `enabled` on. */
const sourceStatus = z.object({
  name: text,
  entries: integer,
  as_of: time,
  ...whereKnown({ enabled: boolean, last_success_at: time, last_error_at: time, last_error: text }),
});

/** Only the operator is told more than the name and the health. */
const serviceStatus = z.object({
  name: z.enum(SERVICES),
  healthy: boolean,
  ...whereKnown({
    address: text,
    error: text,
    counts: z.record(text, integer),
    estimated: boolean,
    sources: z.array(sourceStatus),
  }),
});

const pruneReport = z.object({ before: time, dry_run: boolean, counts: z.record(text, integer) });
const liveness = z.object({ alive: z.literal(true) });
const readiness = z.object({ ready: boolean, waiting_for: texts });
const openApiDocument = z.looseObject({ openapi: text });

export type SourceStatus = z.output<typeof sourceStatus>;
export type ServiceStatus = z.output<typeof serviceStatus>;
export type PruneReport = z.output<typeof pruneReport>;
export type Liveness = z.output<typeof liveness>;
export type Readiness = z.output<typeof readiness>;
export type OpenApiDocument = z.output<typeof openApiDocument>;

const page = textual('text/html');
const pageFile = textual('text/javascript', 'text/css', 'image/svg+xml');

export const serverRoutes = {
  'GET /v1/status': {
    id: 'Status_status',
    area: 'Server',
    summary: "Get each service's health",
    notes: 'An admin key with no customer adds addresses, counts and sources.',
    access: 'anonymous',
    action: 'status',
    reply: envelope(serviceStatus),
  },
  'POST /v1/prune': {
    id: 'Prune_prune',
    area: 'Server',
    summary: 'Remove what was last seen before a time',
    notes:
      "An admin who is bound to a customer prunes that customer's DNS records, events and imports alone.",
    access: 'admin',
    action: 'prune',
    echo: ({ query }) => query,
    query: z.strictObject({
      before: parameter.time,
      dry_run: parameter.flag.default(false).describe('Counts, and removes nothing.'),
      customer: parameter.customer
        .optional()
        .describe("Only this customer's DNS records, events and imports."),
    }),
    reply: envelope(pruneReport),
  },
  'GET /healthz': {
    id: 'Probes_alive',
    area: 'Server',
    summary: 'See that the gateway runs',
    access: 'open',
    reply: json(liveness),
  },
  'GET /readyz': {
    id: 'Probes_ready',
    area: 'Server',
    summary: 'See that every service can answer',
    access: 'open',
    otherStatuses: { 503: 'Some service cannot.' },
    reply: json(readiness),
  },
  'GET /metrics': {
    id: 'Probes_metrics',
    area: 'Server',
    summary: 'Get Prometheus metrics',
    access: 'admin',
    reply: textual('text/plain'),
  },
  'GET /openapi.json': {
    id: 'OpenApi_document',
    area: 'Server',
    summary: 'Get this document',
    access: 'open',
    reply: json(openApiDocument),
  },
  'GET /docs': {
    id: 'OpenApi_page',
    area: 'Server',
    summary: 'Browse this document',
    access: 'open',
    reply: page,
  },
  'GET /docs/{file}': {
    id: 'OpenApi_file',
    area: 'Server',
    summary: "Get the page's scripts and styles",
    access: 'open',
    reply: pageFile,
  },
  // Every view of the console is the same page, which reads its own URL.
  'GET /': {
    id: 'Console_page',
    area: 'Server',
    summary: 'Open the web console',
    access: 'open',
    aliases: ['/ui', '/ui/{rest}'],
    reply: page,
  },
  'GET /assets/{file}': {
    id: 'Console_asset',
    area: 'Server',
    summary: "Get the console's scripts, styles and images",
    access: 'open',
    reply: pageFile,
  },
} satisfies RouteTable;
