import { STATUS_CODES } from 'node:http';
import type { z } from 'zod';
import {
  attributionError,
  type Content,
  json,
  passiveDnsError,
  reconError,
  type RouteDefinition,
  teamsError,
} from '#api';
import { type Dialect, dialectOf } from '../dialects.js';
import type { JsonSchema, SchemaConverter } from './schemas.js';

/** A part of the document. The OpenAPI specification gives its shape, and a test validates it against that. */
export type OpenApiObject = object;

export const SECURITY_SCHEMES = {
  bearer: { type: 'http', scheme: 'bearer', description: 'The API key.' },
  apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
  argusKey: { type: 'apiKey', in: 'header', name: 'Argus-API-Key' },
  basic: { type: 'http', scheme: 'basic', description: 'The API key as the user name or as the password.' },
};

export const QUOTA_HEADERS = {
  RateLimit: { description: 'What is left of the tightest quota.', schema: { type: 'string' } },
  'RateLimit-Policy': { description: "The caller's quotas.", schema: { type: 'string' } },
};

const ANY_KEY = Object.keys(SECURITY_SCHEMES).map((scheme) => ({ [scheme]: [] }));

const ACCESS = {
  open: { description: 'Needs no key, and uses no quota.', security: [] },
  anonymous: {
    description: 'Needs no key. Without one it uses the anonymous quota.',
    security: [{}, ...ANY_KEY],
  },
  reader: { description: 'Needs a key.', security: ANY_KEY },
  writer: { description: 'Needs a writer or admin key.', security: ANY_KEY },
  admin: { description: 'Needs an admin key.', security: ANY_KEY },
};

const PATH_PARAMETERS: Record<string, string> = {
  address: 'An IPv4 or IPv6 address.',
  asn: 'An AS number, with or without `AS`.',
  asset: "One of the company's names or addresses.",
  domain: 'A domain name.',
  guid: "The company's guid.",
  length: "The prefix's length in bits.",
  query: 'A name or an address.',
  rest: 'The rest of the path, which may hold slashes.',
  stream: 'A name that the caller chooses for the growing file.',
};

const MALFORMED = 'The request is malformed.';
const QUOTA = 'The quota is spent.';
const DEADLINE = 'The deadline passed, and the work was cancelled.';

const IN_EVERY_DIALECT = {
  401: 'The key is wrong, or there is none where one is needed.',
  403: 'The caller may not do this.',
  404: 'Nothing matches.',
  500: 'A fault in Recon. The log has it under the request ID.',
  503: 'A service that the answer needs is down.',
};

const STANDARD = { ...IN_EVERY_DIALECT, 400: MALFORMED, 429: QUOTA };
const OF_WRITES = { 409: 'The request contradicts what is stored.', 413: 'The request is too large.' };

/** Each dialect's error body, and what its statuses mean. */
const ERRORS: Record<Dialect, { body: z.ZodType; statuses: Record<number, string> }> = {
  recon: { body: reconError, statuses: { ...STANDARD, ...OF_WRITES, 501: DEADLINE } },
  passiveDns: { body: passiveDnsError, statuses: { ...IN_EVERY_DIALECT, 402: QUOTA, 412: MALFORMED } },
  teams: { body: teamsError, statuses: { ...STANDARD, 504: DEADLINE } },
  attribution: { body: attributionError, statuses: { ...STANDARD, ...OF_WRITES, 504: DEADLINE } },
};

const RETRY_AFTER = { 'Retry-After': { description: 'Seconds to wait.', schema: { type: 'integer' } } };
const HAS_RETRY_AFTER = new Set(['402', '429', '503']);

export function operationOf(path: string, route: RouteDefinition, schemas: SchemaConverter): OpenApiObject {
  const access = route.access === 'operator' ? 'admin' : route.access;
  const { description, security } = ACCESS[access];
  return {
    operationId: route.id,
    tags: [route.area],
    summary: route.summary,
    description: [route.notes, description].filter(Boolean).join('\n\n'),
    'x-access': access,
    security,
    parameters: [
      ...(path.match(/(?<=\{)\w+/g) ?? []).map((name) => ({
        name,
        in: 'path',
        required: true,
        description: PATH_PARAMETERS[name],
        schema: { type: 'string' },
      })),
      ...parametersOf(route.query, 'query', schemas),
      ...parametersOf(route.headers, 'header', schemas),
    ],
    requestBody: route.body && requestBodyOf(route.body, schemas),
    responses: responsesOf(path, route, schemas),
  };
}

/** The responses that operations refer to for their errors, by dialect and status. */
export function errorResponses(schemas: SchemaConverter): OpenApiObject {
  return Object.fromEntries(
    Object.entries(ERRORS).flatMap(([dialect, { body, statuses }]) => {
      const content = contentOf(json(body), schemas);
      return Object.entries(statuses).map(([code, description]) => [
        dialect + code,
        { description, headers: HAS_RETRY_AFTER.has(code) ? RETRY_AFTER : undefined, content },
      ]);
    }),
  );
}

function parametersOf(
  object: z.ZodType | undefined,
  location: string,
  schemas: SchemaConverter,
): OpenApiObject[] {
  const { properties = {}, required = [] } = object ? schemas.of(object, 'input') : {};
  return Object.entries(properties).map(([name, property]) => {
    const { description, ...schema } = property as JsonSchema;
    return { name, in: location, required: required.includes(name), description, schema };
  });
}

function requestBodyOf(body: z.ZodType | 'file', schemas: SchemaConverter): OpenApiObject {
  if (body === 'file') return { required: true, content: { 'application/octet-stream': {} } };
  const schema = schemas.of(body, 'input');
  return { required: schema.required !== undefined, content: { 'application/json': { schema } } };
}

function responsesOf(path: string, route: RouteDefinition, schemas: SchemaConverter): OpenApiObject {
  const { status = 200, otherStatuses, reply, access } = route;
  const dialect = dialectOf(path);
  const errors = Object.keys(ERRORS[dialect].statuses)
    .filter((code) => access !== 'open' || code === '404' || code === '500')
    .map((code) => [code, { $ref: `#/components/responses/${dialect}${code}` }] as const);
  const content = reply && contentOf(reply, schemas);
  const headers =
    access === 'open'
      ? undefined
      : Object.fromEntries(
          Object.keys(QUOTA_HEADERS).map((name) => [name, { $ref: `#/components/headers/${name}` }]),
        );
  const answers = Object.entries({ [status]: STATUS_CODES[status], ...otherStatuses }).map(
    ([code, description]) =>
      [code, { description, headers, content: code === '304' ? undefined : content }] as const,
  );
  return Object.fromEntries<OpenApiObject>([...errors, ...answers]);
}

function contentOf(content: Content, schemas: SchemaConverter): OpenApiObject {
  return Object.fromEntries(
    Object.entries(content).map(([type, schema]) => [type, { schema: schemas.of(schema, 'output') }]),
  );
}
