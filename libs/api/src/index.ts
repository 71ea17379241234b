// The definition of the HTTP API. Loading it loads zod and every schema, so the command line and the console take
// only types from here. What they run is in #api/http, #api/import-options and #api/csv.
export type * from './addresses.js';
export * from './attribution.js';
export * from './envelope.js';
export * from './route.js';
export * from './routes.js';
export * from './routes/companies.js';
export * from './routes/dns.js';
export * from './routes/imports.js';
export * from './routes/inventory.js';
export * from './routes/keys.js';
export * from './routes/networks.js';
export * from './routes/passive-dns.js';
export * from './routes/provenance.js';
export * from './routes/server.js';
export * from './routes/sources.js';
export * from './routes/subdomains.js';
export * from './routes/teams.js';
export * from './routes/watches.js';
export { type CompanyName, type Content, json, NDJSON, type Selectable, type SourceKind } from './values.js';
