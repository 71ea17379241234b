// Every route of the HTTP API, and the types that can be read from a route's name.
import type { z } from 'zod';
import { companyRoutes } from './routes/companies.js';
import { dnsRoutes } from './routes/dns.js';
import { importRoutes } from './routes/imports.js';
import { inventoryRoutes } from './routes/inventory.js';
import { keyRoutes } from './routes/keys.js';
import { networkRoutes } from './routes/networks.js';
import { passiveDnsRoutes } from './routes/passive-dns.js';
import { provenanceRoutes } from './routes/provenance.js';
import { serverRoutes } from './routes/server.js';
import { sourceRoutes } from './routes/sources.js';
import { subdomainRoutes } from './routes/subdomains.js';
import { teamRoutes } from './routes/teams.js';
import { watchRoutes } from './routes/watches.js';
import type { JsonContent, LinesContent } from './values.js';

export const ROUTES = {
  ...subdomainRoutes,
  ...networkRoutes,
  ...dnsRoutes,
  ...passiveDnsRoutes,
  ...teamRoutes,
  ...companyRoutes,
  ...inventoryRoutes,
  ...watchRoutes,
  ...importRoutes,
  ...provenanceRoutes,
  ...sourceRoutes,
  ...keyRoutes,
  ...serverRoutes,
};

export type Routes = typeof ROUTES;

/** A method and a path, such as `GET /v1/keys/{id}`. */
export type RouteName = keyof Routes;

/** The names in a path's braces. */
export type PathParameter<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | PathParameter<Rest>
  : never;

/** The schema of one part of a route's request, or `never` where it has no such part. */
export type SchemaOf<
  Name extends RouteName,
  Part extends 'query' | 'headers' | 'body',
> = Routes[Name] extends infer Route
  ? Route extends Record<Part, infer Schema extends z.ZodType>
    ? Schema
    : never
  : never;

type ContentOf<Name extends RouteName> = Routes[Name] extends infer Route
  ? Route extends { reply: infer Content }
    ? Content
    : never
  : never;

type BodyIn<Content> = Content extends JsonContent<infer Body> ? Body : never;
type LineIn<Content> = Content extends LinesContent<infer Line> ? Line : never;
type KeyOf<Content> = Content extends unknown ? keyof Content & string : never;

/** A route's JSON reply, or `never` where it has none. */
export type JsonOf<Name extends RouteName> = BodyIn<ContentOf<Name>>;

/** A line of a route's NDJSON reply, or `never` where it has none. */
export type LineOf<Name extends RouteName> = LineIn<ContentOf<Name>>;

export type MediaTypeOf<Name extends RouteName> = KeyOf<ContentOf<Name>>;
