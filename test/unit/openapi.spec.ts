import { Validator } from '@seriousme/openapi-schema-validator';
import { addressVariableOf, SERVICES } from '#runtime';
import { apiOf, type Api } from '#test/api';
import { contractOf } from '#test/contract';
import { createGateway } from '../../apps/gateway/src/http/server.js';

// No service runs, so whatever answers here has asked for no key and charged no quota.
for (const service of SERVICES) process.env[addressVariableOf(service)] = '127.0.0.1:9';

const registered: string[] = [];
let app: Awaited<ReturnType<typeof createGateway>>;
let api: Api;
let document: any;

beforeAll(async () => {
  app = await createGateway();
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRoute', ({ method, url }) => {
      const path = url.replace(/:(\w+)/g, '{$1}').replace('*', '{rest}');
      registered.push(
        ...[method]
          .flat()
          .filter((one) => one !== 'HEAD')
          .map((one) => `${one} ${path}`),
      );
    });
  await app.listen(0, '127.0.0.1');
  api = apiOf({ url: await app.getUrl() });
  document = (await api.get('/openapi.json')).json;
});

afterAll(() => app.close());

const operations = () =>
  Object.entries<any>(document.paths).flatMap(([path, methods]) =>
    Object.entries<any>(methods).map(([method, operation]) => ({
      route: `${method.toUpperCase()} ${path}`,
      ...operation,
    })),
  );

const parametersOf = (path: string) =>
  Object.fromEntries(document.paths[path].get.parameters.map((one: any) => [one.name, one]));

describe('the document', () => {
  it('describes every registered route, and no other', () => {
    expect(registered).toContain('DELETE /v1/keys/{id}');
    expect(
      operations()
        .map(({ route }) => String(route))
        .sort(),
    ).toEqual(registered.toSorted());
  });

  it('is valid OpenAPI 3.1, and every reference in it leads somewhere', async () => {
    const validator = new Validator();
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    expect(() => validator.resolveRefs()).not.toThrow();
  });

  it('gives each operation an ID of its own', () => {
    expect(new Set(operations().map(({ operationId }) => operationId)).size).toBe(operations().length);
  });

  it('gives parameters the types that they are parsed to', () => {
    expect(parametersOf('/v1/dns/{query}')).toMatchObject({
      query: { in: 'path', required: true },
      limit: { required: false, schema: { type: 'integer', minimum: 1, maximum: 100_000, default: 1000 } },
      aggregate: { schema: { type: 'boolean', default: true } },
      since: { description: expect.stringContaining('ISO 8601'), schema: { type: ['string', 'integer'] } },
      type: { schema: { type: 'array', items: { type: 'string' } } },
    });
    expect(parametersOf('/v1/companies/{guid}/reports/infrastructure')).toMatchObject({
      type: { required: true, schema: { enum: ['ip', 'domain'] } },
      active_only: { required: false, schema: { type: 'boolean' } },
    });
  });

  it("states each route's access rule", () => {
    const { paths } = document;
    expect(paths['/healthz'].get).toMatchObject({ 'x-access': 'open', security: [] });
    expect(paths['/v1/feeds'].get.security).toContainEqual({});
    expect(paths['/v1/keys'].post['x-access']).toBe('admin');
    expect(paths['/v1/keys'].post.security).not.toContainEqual({});
  });
});

it.each([
  ['an undocumented key', '/healthz', 200, 'application/json', '{"alive":true,"more":1}', /additional/],
  ['a missing key', '/healthz', 200, 'application/json', '{}', /required/],
  ['another status', '/healthz', 202, 'application/json', '{"alive":true}', /status/],
  ['another media type', '/healthz', 200, 'text/plain', 'yes', /media type/],
  ['a bad line', '/pdns/query/a.example', 200, 'application/x-ndjson', '{"rrname":1}\n', /required/],
  ["another dialect's error", '/v1/feeds', 400, 'application/json', '{"detail":"no"}', /required/],
  ['an answer from no route', '/v1/nothing', 200, 'application/json', '{}', /status/],
])('fails a test whose reply has %s', (_, path, status, type, text, fault) => {
  const headers = new Headers({ 'content-type': type });
  expect(() => contractOf(document)('GET', path, { status, headers, text })).toThrow(fault);
});

describe('the page', () => {
  it('loads only files of its own, and runs no inline script', async () => {
    const page = await api.get('/docs');
    expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(page.text).not.toMatch(/<script>|https?:/);
    const files = page.text.match(/\/docs\/[\w.-]+/g)!;
    const replies = await Promise.all(files.map((file) => api.get(file)));
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 200]);
  });

  it('serves no other file of the package', async () => {
    expect((await api.get('/docs/package.json')).status).toBe(404);
  });
});
