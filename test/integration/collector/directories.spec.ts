import { type Api, apiOf } from '#test/api';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { startStack, type TestStack } from '#test/in-process';

const TOTAL = 5;
const PAGE = 2;

let server: TestHttpServer;
let stack: TestStack;
let api: Api;

/** Each word of the last part of a path is a habit of the directory there. */
const directory: TestHttpServer['handle'] = ({ url }, reply) => {
  const { pathname, searchParams } = new URL(url, server.url);
  const name = pathname.split('/').at(-1)!;
  const offset = name.includes('stuck') ? 0 : Number(searchParams.get('offset'));
  const data = Array.from({ length: name.includes('short') ? PAGE : TOTAL }, (_, index) =>
    name === 'first-teams'
      ? { id: `first-${index}`, team: `Member ${index}`, host: name }
      : { 'short-team-name': `${name} ${index}`, host: name },
  ).slice(offset, offset + PAGE);
  reply.writeHead(200, { etag: '"1"', ...(name.includes('header') && { 'x-total-count': TOTAL }) });
  reply.end(JSON.stringify(/envelope|first/.test(name) ? { data, total: TOTAL } : data));
};

beforeAll(async () => {
  server = await startHttpServer(directory);
  stack = await startStack({
    variables: { RECON_ALLOW_PRIVATE_URLS: 'true', RECON_SOURCES_MIRROR: `${server.url}/mirror` },
  });
  api = apiOf(stack);
});

afterAll(async () => {
  await stack?.stop();
  await server.stop();
});

const teamsAt = async (query: string) => (await api.get(`/global-irt/v1/teams?${query}`)).json;
const run = async (name: string) => (await api.post(`/v1/sources/${name}/run`)).json.data.records[0];
const add = (name: string, isDirectory: boolean) =>
  api.post('/v1/sources', { body: { name, url: `${server.url}/${name}`, directory: isDirectory } });

it('reads every page of first-teams, and adds nothing the second time', async () => {
  expect(await run('first-teams')).toMatchObject({ outcome: 'imported', accepted: TOTAL, added: TOTAL });
  expect(await run('first-teams')).toMatchObject({ accepted: TOTAL, added: 0 });
  expect(server.requests.map(({ url }) => url)).toContain('/mirror/first-teams?limit=100&offset=4');
  expect(server.requests.filter(({ headers }) => headers['if-none-match'])).toEqual([]);
});

it('pages a --directory that gives no total until it ends', async () => {
  expect((await stack.recon(['sources', 'add', 'bare', `${server.url}/bare`, '--directory'])).code).toBe(0);
  expect(await run('bare')).toMatchObject({ accepted: TOTAL });
  expect(await teamsAt('host=bare')).toHaveLength(TOTAL);
});

it.each(['header', 'envelope'])('pages a plain source whose %s says that there is more', async (name) => {
  await add(name, false);
  expect(await run(name)).toMatchObject({ accepted: TOTAL });
  expect(await teamsAt(`host=${name}`)).toHaveLength(TOTAL);
});

it('pages a URL that is imported once', async () => {
  await api.post('/v1/imports/url', { body: { url: `${server.url}/envelope-once` } });
  expect(await teamsAt('host=envelope-once')).toHaveLength(TOTAL);
});

it.each([
  ['stuck-header', { outcome: 'failed', error: expect.stringMatching(/2 of its 5.*ignores "offset"/) }],
  ['short-envelope', { outcome: 'failed', error: expect.stringMatching(/2 of its 5.*empty/) }],
  ['stuck', { outcome: 'imported', accepted: PAGE }],
])('stops where %s has nothing new', async (name, outcome) => {
  await add(name, true);
  expect(await run(name)).toMatchObject(outcome);
  expect(await teamsAt(`host=${name}`)).toHaveLength(PAGE);
});

it("adds to an irt object's constituency with each reply", async () => {
  for (const prefix of ['192.0.2.0/24', '198.51.100.0/24', '192.0.2.0/24'])
    await api.load(`inetnum: ${prefix}\nmnt-irt: IRT-A\nsource: APNIC\n\nirt: IRT-A\nsource: APNIC\n`);
  expect(await teamsAt('team=IRT-A')).toMatchObject([
    { '-recon-networks': ['192.0.2.0/24', '198.51.100.0/24'] },
  ]);
});
