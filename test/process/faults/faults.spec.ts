import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SERVICES } from '#runtime';
import { type Api, apiOf, cof, namesOf } from '#test/api';
import { importsOf } from '#test/provenance';
import { eventually } from '#test/waiting';
import type { HeldCommit } from './commit-proxy.js';
import {
  type App,
  APPS,
  createDeployment,
  type Deployment,
  FIRST,
  MAX_REQUESTS,
  MAX_TRANSFERS,
  SECOND,
} from './deployment.js';
import { countOf, dnsFile, feedFile, importBoth, RECORDS, storedOf } from './imports.js';
import { stall, startLoad } from './traffic.js';

const LONG = 300_000;
const DNS_BATCH = 'INSERT INTO subdomains.import_batches';
/** A batch that is sent again only reads its earlier result. */
const ANY_TRY = 'SELECT result FROM subdomains.import_batches';
const UNDO_STEP = 'DELETE FROM subdomains.undo_log WHERE table_name';
const HOSTS = [FIRST, SECOND];
let site: Deployment;
let api: Api;

const startAll = (apps: readonly App[], host: string) =>
  Promise.all(apps.map((app) => site.start(app, host)));
let twins: Promise<unknown> | undefined;
/** Adds the second replicas, once. */
const twinned = () => (twins ??= startAll(APPS, SECOND));
const inHand = (host: string, kind: string) => site.metric('gateway', host, `http_in_hand{kind="${kind}"}`);
const untilInHand = (host: string, kind: string, count: number) =>
  eventually(async () => expect(await inHand(host, kind)).toBe(count));

async function expectWholeAnswer(gateway: Api) {
  const reply = await gateway.search('example.com');
  expect([reply.status, reply.json._meta?.partial]).toEqual([200, []]);
  expect(namesOf(reply)).toEqual(['www.example.com']);
}

async function untilServing(host: string) {
  for (const service of SERVICES)
    await eventually(async () =>
      expect(await site.metric(service, host, 'grpc_requests_total')).toBeGreaterThan(2),
    );
}

/** Gives what starts them again. */
async function killAndRestart(...victims: [App, string][]) {
  await Promise.all(victims.map(([app, host]) => site.replica(app, host).stop('SIGKILL')));
  return () => Promise.all(victims.map(([app, host]) => site.start(app, host)));
}

beforeAll(async () => {
  site = await createDeployment();
  await startAll(APPS, FIRST);
  api = apiOf(site.gateway(FIRST));
  await eventually(() => api.load(cof('www.example.com A 192.0.2.1')));
  await eventually(() => expectWholeAnswer(api));
}, LONG);

afterAll(() => site?.stop());

it(
  'fails no request while replicas are added and every one is restarted',
  async () => {
    const gateways = [api];
    const load = startLoad(gateways);
    const stopAll = async (apps: readonly App[], host: string) =>
      expect(await Promise.all(apps.map((app) => site.replica(app, host).stop()))).toEqual(apps.map(() => 0));
    try {
      await twinned();
      // Only the first gateway has requests, and it found the services before these replicas existed.
      await untilServing(SECOND);
      const second = apiOf(site.gateway(SECOND));
      await eventually(() => expectWholeAnswer(second));

      // As an orchestrator does, the gateway is taken out of rotation at the moment of its signal.
      gateways[0] = second;
      await stopAll(APPS, FIRST);
      await startAll(APPS, FIRST);
      await untilServing(FIRST);
      await eventually(() => expectWholeAnswer(api));
      gateways.push(api);

      await stopAll(SERVICES, SECOND);
      await startAll(SERVICES, SECOND);
      await untilServing(SECOND);
    } finally {
      await load.stop();
    }
    const { failures, imports } = await load.stop();
    expect(failures).toEqual([]);
    expect((await api.get('/pdns/query/load.example.net')).lines).toMatchObject([{ count: imports }]);
  },
  LONG,
);

describe('an import that is run again', () => {
  let undisturbed: Awaited<ReturnType<typeof storedOf>>;

  beforeAll(async () => {
    await twinned();
    for (const file of [feedFile('calm', 1), feedFile('calm', 2), dnsFile('calm')]) await api.load(file);
    undisturbed = await storedOf(site, 'calm');
  });

  /** A fault strikes with one DNS batch committed, and gives what mends it. */
  type Fault = (batch: HeldCommit, snapshot: HeldCommit) => Promise<(() => Promise<unknown>) | void>;
  const faults: [name: string, label: string, committedBatches: number, fault: Fault][] = [
    [
      'kill -9 of the collectors',
      'collector',
      1,
      () => killAndRestart(['collector', FIRST], ['collector', SECOND]),
    ],
    [
      'kill -9 of the stores',
      'store',
      1,
      (_, snapshot) =>
        killAndRestart(['subdomains', FIRST], ['subdomains', SECOND], ['reputation', snapshot.host]),
    ],
    ['kill -9 of PostgreSQL', 'database', 1, () => site.killPostgres().then(() => site.startPostgres)],
    [
      'commits whose replies are lost',
      'unheard',
      2,
      async (...commits) => {
        const mend = site.proxy.loseReplies(ANY_TRY);
        for (const commit of commits) commit.loseReply();
        return mend;
      },
    ],
  ];

  it.each(faults)(
    'after %s gives the data of an undisturbed run',
    async (_, label, committedBatches, fault) => {
      await eventually(() => api.load(feedFile(label, 1)));
      const holding = Promise.all([
        site.proxy.holdCommit(DNS_BATCH, 1),
        site.proxy.holdCommit('INSERT INTO reputation.snapshot'),
      ]);
      const importing = importBoth(api, label);
      const commits = await holding;
      const mend = await fault(...commits);
      const replies = await importing;
      for (const commit of commits) commit.drop();
      await mend?.();
      expect(replies.map(({ status }) => status)).toEqual([503, 503]);
      expect(countOf(await storedOf(site, label))).toBeGreaterThanOrEqual(committedBatches * 3 * 5000);

      await eventually(async () =>
        expect((await importBoth(api, label)).map(({ status }) => status)).toEqual([200, 200]),
      );
      expect(await storedOf(site, label)).toEqual(undisturbed);
      expect([countOf(undisturbed), undisturbed.periods.length]).toEqual([3 * RECORDS, 80]);

      // The run that broke off is listed too, and holds its part of the data until it is undone.
      const [whole, ...broken] = (await api.get('/v1/imports?source=cof')).json.data.records.filter(
        ({ file }: any) => file === label,
      );
      await importsOf(api).undo(whole.id);
      expect(countOf(await storedOf(site, label))).toBeGreaterThan(0);
      for (const { id, state } of broken) {
        expect(state).not.toBe('done');
        await importsOf(api).undo(id);
      }
      expect(countOf(await storedOf(site, label))).toBe(0);
    },
  );

  it.each<[string, string, (batch: HeldCommit) => ReturnType<Fault>]>([
    ['kill -9 of one of two stores', 'twin', (batch) => killAndRestart(['subdomains', batch.host])],
    ['one commit whose reply is lost', 'once', async (batch) => batch.loseReply()],
  ])('is not needed after %s, since a DNS batch is sent again', async (_, label, fault) => {
    const holding = site.proxy.holdCommit(DNS_BATCH, 1);
    const importing = api.post('/v1/imports', { body: dnsFile(label) });
    const batch = await holding;
    const mend = await fault(batch);
    expect((await importing).status).toBe(200);
    await mend?.();
    expect((await storedOf(site, label)).observations).toEqual(undisturbed.observations);
  });
});

describe('an undo', () => {
  beforeAll(twinned);

  it.each<[string, string, (step: HeldCommit) => Promise<(() => Promise<unknown>) | void>]>([
    [
      'kill -9 of the stores',
      'undo-store',
      () => killAndRestart(['subdomains', FIRST], ['subdomains', SECOND]),
    ],
    ['kill -9 of PostgreSQL', 'undo-database', () => site.killPostgres().then(() => site.startPostgres)],
    ['a commit whose reply is lost', 'undo-unheard', async (step) => step.loseReply()],
    [
      'kill -9 of the collectors',
      'undo-collector',
      () => killAndRestart(['collector', FIRST], ['collector', SECOND]),
    ],
  ])('is finished after %s, without being asked for again', async (_, label, fault) => {
    await eventually(() => api.load(cof(`h1.${label}.example A 192.0.2.1 1600000000`)));
    const before = await storedOf(site, label);
    const { id } = await eventually(() => api.load(dnsFile(label)));
    const holding = site.proxy.holdCommit(UNDO_STEP);
    const undoing = api.send('DELETE', `/v1/imports/${id}`);
    const step = await holding;
    const mend = await fault(step);
    await undoing;
    step.drop();
    await mend?.();
    await eventually(async () => expect((await importsOf(api).show(id)).state).toBe('undone'));
    expect(await storedOf(site, label)).toEqual(before);
  });
});

it('heals after a restart of the database, with no service restarted', async () => {
  await twinned();
  await site.killPostgres();
  const refused = await api.search('example.com');
  await site.startPostgres();
  expect([refused.status, refused.json.error.error_name]).toEqual([503, 'service_unavailable']);
  for (const host of HOSTS) {
    await eventually(() => expectWholeAnswer(apiOf(site.gateway(host))));
    for (const app of APPS) await site.untilReady(app, host);
  }
});

describe('a gateway that is full', () => {
  it('refuses in each dialect, answers probes, and recovers', async () => {
    const { url } = site.gateway(FIRST);
    const clients = await Promise.all(
      Array.from({ length: MAX_REQUESTS }, () =>
        stall(url, 'POST /v1/subdomains/example.com', { bodyBytes: 2 }),
      ),
    );
    await untilInHand(FIRST, 'requests', MAX_REQUESTS);
    const message = 'the server has too many requests in hand';
    for (const [path, body] of Object.entries({
      '/v1/ip/192.0.2.1': { error: { error_name: 'service_unavailable', error_reason: message } },
      '/pdns/v3/example.com': { responseCode: 503, messages: [{ message }] },
      '/global-irt/v1/teams': { status_code: 503, message },
      '/ratings/v1/companies': { detail: message },
    })) {
      const { status, headers, json } = await api.get(path);
      expect([status, headers.get('retry-after'), json]).toMatchObject([503, '1', body]);
    }
    const flood = await Promise.all(Array.from({ length: 200 }, () => api.get('/v1/feeds')));
    expect(new Set(flood.map(({ status }) => status))).toEqual(new Set([503]));
    expect(await inHand(FIRST, 'requests')).toBe(MAX_REQUESTS);
    expect((await api.get('/healthz')).status).toBe(200);

    for (const client of clients) client.destroy();
    await untilInHand(FIRST, 'requests', 0);
    await expectWholeAnswer(api);
  });

  it('of transfers refuses more of them, and still answers queries', async () => {
    const { url } = site.gateway(FIRST);
    const clients = await Promise.all(
      Array.from({ length: MAX_TRANSFERS }, () => stall(url, 'POST /v1/imports', { bodyBytes: 100 })),
    );
    await untilInHand(FIRST, 'transfers', MAX_TRANSFERS);
    for (const reply of [await api.get('/v1/export'), await api.post('/v1/imports', { body: 'example.com' })])
      expect([reply.status, reply.json.error.error_reason]).toEqual([
        503,
        'the server has too many transfers in hand',
      ]);
    await expectWholeAnswer(api);
    for (const client of clients) client.destroy();
    await untilInHand(FIRST, 'transfers', 0);
  });
});

describe('with a short deadline', () => {
  let hasty: Api;

  beforeAll(async () => {
    await twinned();
    // Far more than the sockets between the store and a reader can hold.
    const rdata = Array.from({ length: 8 }, () => `"${'x'.repeat(250)}"`).join(' ');
    const record = (_: unknown, index: number) =>
      JSON.stringify({
        rrname: `t${index}.huge.example`,
        rrtype: 'TXT',
        rdata,
        time_first: 1e9,
        time_last: 1e9,
      });
    await site.replica('gateway', SECOND).stop('SIGKILL');
    await Promise.all([
      api.load(Array.from({ length: 10_000 }, record).join('\n')),
      site.start('gateway', SECOND, { RECON_REQUEST_TIMEOUT_MS: '3000', RECON_GRPC_KEEPALIVE_MS: '1000' }),
    ]);
    hasty = apiOf(site.gateway(SECOND));
  });

  beforeEach(() => eventually(() => expectWholeAnswer(hasty)));

  async function whileFrozen(app: App, hosts: string[], check: () => Promise<void>) {
    for (const host of hosts) site.replica(app, host).signal('SIGSTOP');
    await check().finally(() => hosts.forEach((host) => site.replica(app, host).signal('SIGCONT')));
  }

  it('a frozen service is left out of an answer that can do without it', () =>
    whileFrozen('reputation', HOSTS, () =>
      eventually(async () =>
        expect((await hasty.search('example.com')).json._meta.partial).toEqual(['reputation']),
      ),
    ));

  it('a frozen service that an answer needs gives a typed error', () =>
    whileFrozen('subdomains', HOSTS, async () => {
      expect((await hasty.search('example.com')).json.error.error_name).toBe('processing_timeout');
    }));

  it('a frozen replica is left for its twin, and taken back when it thaws', async () => {
    const served = () => site.metric('teams', FIRST, 'grpc_requests_total');
    const askOften = async () => {
      for (let turn = 0; turn < 10; turn++)
        expect((await hasty.get('/global-irt/v1/teams')).status).toBe(200);
    };
    const untilUsed = async (before: number) =>
      eventually(async () => {
        await askOften();
        expect(await served()).toBeGreaterThan(before + 5);
      });
    await untilUsed(await served());
    await whileFrozen('teams', [FIRST], () => eventually(askOften));
    await untilUsed(await served());
  });

  async function untilNothingIsHeld(host: string) {
    await untilInHand(host, 'requests', 0);
    const open = `SELECT query FROM pg_stat_activity WHERE state = 'idle in transaction'`;
    await eventually(async () => expect(await site.query(open)).toEqual([]));
  }

  it('a reader that stalls in a huge stream is hung up on, and can tell', async () => {
    const reader = await eventually(async () => {
      const socket = await stall(site.gateway(SECOND).url, 'GET /v1/export');
      await once(socket, 'readable');
      expect(String(socket.read(12))).toBe('HTTP/1.1 200');
      return socket;
    });
    await untilNothingIsHeld(SECOND);
    expect((await text(reader)).endsWith('\r\n0\r\n\r\n')).toBe(false);
  });

  it('a reader that vanishes leaves nothing behind, even of its pipelined requests', async () => {
    const reader = await stall(site.gateway(FIRST).url, 'GET /v1/export', { times: 2 });
    await once(reader, 'readable');
    await eventually(async () => expect(await inHand(FIRST, 'transfers')).toBe(2));
    reader.resetAndDestroy();
    await untilNothingIsHeld(FIRST);
  });
});
