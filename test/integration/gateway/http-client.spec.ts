import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { ApiError, Client, ConnectionError } from 'recon/http';
import { cof } from '#test/api';
import { startHttpServer } from '#test/http-server';
import { startStack, type TestStack } from '#test/in-process';
import { freePorts } from '#test/ports';

const NAMES = ['a', 'b', 'c', 'd', 'e'].map((label) => `${label}.client.example`);
const SEARCH = 'POST /v1/subdomains/{domain}';

let stack: TestStack;
let client: Client;

const failureOf = (call: Promise<unknown>) =>
  call.then(
    () => expect.unreachable('the call succeeded'),
    (error) => error,
  );

beforeAll(async () => {
  stack = await startStack({ sample: true });
  client = new Client({ url: `${stack.url}/`, key: stack.adminKey });
  await client.request('POST /v1/imports', { file: cof(...NAMES.map((name) => `${name} A 192.0.2.77`)) });
});
afterAll(() => stack.stop());

describe('a request', () => {
  it('fills in the path, and sends lists, times and switches', async () => {
    const { query, data } = await client.request('GET /v1/dns/{query}', {
      path: { query: '192.0.2.76/31' },
      query: { type: ['A', 'AAAA'], since: '2020-01-01T00:00:00+01:00', aggregate: false, until: undefined },
    });
    expect(query.parameters).toEqual({
      query: '192.0.2.76/31',
      type: ['A', 'AAAA'],
      since: 1_577_833_200,
      aggregate: false,
    });
    expect(data.records.map(({ rrname }) => rrname)).toEqual(NAMES);
  });

  it('sends a body, and gives undefined for a reply with no content', async () => {
    const { guid, name } = await client.request('POST /ratings/v1/companies', { body: { name: 'Tromsø' } });
    expect(name).toBe('Tromsø');
    expect(await client.request('DELETE /ratings/v1/companies/{guid}', { path: { guid } })).toBeUndefined();
  });

  const line = (kind: string) => `www.${kind}.example\n`;
  it.each([
    ['bytes', Buffer.from(line('bytes'))],
    ['a Blob', new Blob([line('blob')])],
    ['a stream', () => Readable.from([Buffer.from(line('stream'))])],
  ])('uploads %s', async (_, file) => {
    expect(await client.record('POST /v1/imports', { file })).toMatchObject({ accepted: 1, added: 1 });
  });

  it('gives a reply in another format unread', async () => {
    const reply = await client.send('GET /ratings/v2/portfolio', {
      query: { fields: 'name' },
      accept: 'text/csv',
    });
    expect(reply.header('content-type')).toBe('text/csv; charset=utf-8');
    expect(await text(reply.body)).toMatch(/^name\r\n.+\r\n/);
  });

  it.each(['', '.', '..'])('is not sent with %j in its path, which would reach another route', async (id) => {
    await expect(client.request('GET /v1/keys/{id}', { path: { id } })).rejects.toThrow('the id must not be');
  });
});

describe('paging', () => {
  const call = { path: { domain: 'client.example' }, query: { limit: 2 } };

  it('follows cursors to the last page', async () => {
    const pages = await Array.fromAsync(client.pages(SEARCH, call));
    expect(pages.map(({ _meta }) => _meta.returned)).toEqual([2, 2, 1]);
  });

  it('gives the records of every page, or the first page alone', async () => {
    expect((await client.records(SEARCH, call)).map(({ name }) => name)).toEqual(NAMES);
    expect((await client.page(SEARCH, call)).data.records).toHaveLength(2);
  });
});

describe('a stream', () => {
  it('gives records with their addresses in place, and then its meta', async () => {
    const stream = client.stream(SEARCH, { path: { domain: 'client.example' } });
    expect(() => stream.meta).toThrow('until it has been read to its end');
    const records = await Array.fromAsync(stream);
    expect(records.map(({ name, ipv4 }) => [name, ipv4[0]!.address])).toEqual(
      NAMES.map((name) => [name, '192.0.2.77']),
    );
    expect(stream.meta).toMatchObject({ complete: true, total: 5, partial: [] });
  });

  it('of plain lines gives each, and sends the headers of its route', async () => {
    const call = { path: { query: '192.0.2.77' }, headers: { 'dribble-paginate-count': 3 } };
    const lines = await Array.fromAsync(client.lines('GET /pdns/v3/cof/{query}', call));
    expect(lines.map(({ rdata }) => rdata)).toEqual(['192.0.2.77', '192.0.2.77', '192.0.2.77']);
  });

  it.each([
    ['in a line', '{"name":"a"}\n{"na', ConnectionError, 'the connection closed early'],
    ['before its last line', '{"name":"a"}\n', ConnectionError, 'the connection closed early'],
    [
      'with an error',
      '{"name":"a"}\n{"_meta":{"complete":false},"error":{"error_reason":"slow"}}\n',
      ApiError,
      'slow',
    ],
  ])('that ends %s gives what came, and then throws', async (_, body, kind, message) => {
    const server = await startHttpServer((_request, reply) => reply.end(body));
    onTestFinished(() => server.stop());
    const records = new Client({ url: server.url })
      .stream(SEARCH, { path: { domain: 'example' } })
      [Symbol.asyncIterator]();
    expect((await records.next()).value).toEqual({ name: 'a' });
    const error = await failureOf(records.next());
    expect([error instanceof kind, error.message]).toEqual([true, message]);
  });
});

describe('an error', () => {
  it("has the status, the name and the context of Recon's own dialect", async () => {
    const error = await failureOf(client.request('GET /v1/teams', { query: { limit: 0 } }));
    expect(error).toBeInstanceOf(ApiError);
    expect(error).toMatchObject({
      status: 400,
      errorName: 'bad_request',
      message: 'limit: must be a whole number from 1 to 1000',
      body: { error: { error_context: { invalid_parameter_name: 'limit' } } },
      isOverQuota: false,
    });
  });

  it.each([
    ['GET /pdns/v3/{query}', 412],
    ['GET /global-irt/v1/teams', 400],
    ['GET /ratings/v2/portfolio', 400],
  ] as const)('of %s has its cause as the message', async (route, status) => {
    const error = await failureOf(
      client.request(route, { path: { query: 'a' }, query: { offset: -1 } } as any),
    );
    expect(error).toMatchObject({ status, message: expect.stringMatching(/^offset: must be/) });
  });

  it('says that the quota is spent, and for how long, whatever the status', async () => {
    const { key } = await client.record('POST /v1/keys', { body: { name: 'small', per_day: 1 } });
    const limited = new Client({ url: stack.url, key });
    await limited.request('GET /v1/feeds');
    const error = await failureOf(limited.request('GET /pdns/v3/{query}', { path: { query: 'a' } }));
    expect(error).toMatchObject({ status: 402, isOverQuota: true });
    expect(error.retryAfter).toBeGreaterThan(3600);
  });

  it("is a ConnectionError where nothing answers, and the caller's own where it aborted", async () => {
    const nowhere = new Client({ url: `http://127.0.0.1:${await freePorts()}` });
    await expect(nowhere.request('GET /healthz')).rejects.toThrow(ConnectionError);
    const signal = AbortSignal.abort(new Error('enough'));
    await expect(client.request('GET /healthz', { signal })).rejects.toThrow('enough');
  });
});
