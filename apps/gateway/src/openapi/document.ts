import { createRequire } from 'node:module';
import { AREAS, type OpenApiDocument, type RouteDefinition, ROUTES } from '#api';
import {
  errorResponses,
  type OpenApiObject,
  operationOf,
  QUOTA_HEADERS,
  SECURITY_SCHEMES,
} from './operation.js';
import { SchemaConverter } from './schemas.js';

const INTRODUCTION = `Subdomains, passive DNS, networks, blocklist history, response teams and attribution.

Times are Unix seconds unless a key says otherwise. The schema of an \`application/x-ndjson\` reply is that of each of
its lines. Every \`GET\` also answers \`HEAD\`.`;

/** Describes every route of #api, once for each of its paths. */
export function openApiDocument(): OpenApiDocument {
  const { version, license } = createRequire(import.meta.url)('recon/package.json') as Record<string, string>;
  const schemas = new SchemaConverter();
  const paths: Record<string, Record<string, OpenApiObject>> = {};
  for (const [name, route] of Object.entries<RouteDefinition>(ROUTES)) {
    const [method, mainPath] = name.split(' ') as [string, string];
    for (const [index, path] of [mainPath, ...(route.aliases ?? [])].entries()) {
      // An alias that has parameters of its own is listed beside its route, since it shows another way to call it.
      const isRepeat = index > 0 && path.split('{').length === mainPath.split('{').length;
      const id = index > 0 ? `${route.id}${index + 1}` : route.id;
      const described = { ...route, id, area: isRepeat ? 'Aliases' : route.area } as const;
      (paths[path] ??= {})[method.toLowerCase()] = operationOf(path, described, schemas);
    }
  }
  return {
    openapi: '3.1.1',
    info: {
      title: 'Recon',
      version,
      description: INTRODUCTION,
      license: { name: license, identifier: license },
    },
    tags: Object.entries(AREAS).map(([name, description]) => ({ name, description })),
    paths,
    components: {
      securitySchemes: SECURITY_SCHEMES,
      headers: QUOTA_HEADERS,
      responses: errorResponses(schemas),
      schemas: Object.fromEntries(Object.entries(schemas.named).sort(([a], [b]) => a.localeCompare(b))),
    },
  };
}
