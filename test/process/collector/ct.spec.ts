import { spawn } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { SearchRequest, SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { createDatabase, type TestDatabase } from '#test/database';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { samplesOf } from '#test/imports';
import { environment, ROOT } from '#test/environment';
import { startService, type TestService, watch } from '#test/processes';
import { eventually, unhurried } from '#test/waiting';
import { tileLeafLength } from '#formats';
import { Clock } from '#runtime';
import { CtLogs } from '../../../apps/collector/src/sources/ct-logs.js';
import { Outbound } from '../../../apps/collector/src/outbound/outbound.js';
import { Stores } from '../../../apps/collector/src/stores.js';

let database: TestDatabase, subdomains: TestService, server: TestHttpServer;
let outbound: Outbound, stores: Stores, logs: CtLogs;
let variables: Record<string, string>;
let watches: object[] = [];

beforeAll(async () => {
  [database, server] = await Promise.all([createDatabase(), startHttpServer()]);
  subdomains = await startService('subdomains', { DATABASE_URL: database.url });
  variables = { RECON_SUBDOMAINS_ADDRESS: subdomains.address, RECON_ALLOW_PRIVATE_URLS: 'true' };
  Object.assign(process.env, variables, { no_proxy: '*' });
  [outbound, stores] = [new Outbound(new Clock()), new Stores()];
  logs = new CtLogs(outbound, stores, { watchedDomains: async () => watches } as any, new Clock());
});

afterAll(async () => {
  stores.onApplicationShutdown();
  await Promise.all([outbound.onApplicationShutdown(), server.stop(), subdomains.stop()]);
  await database.drop();
});

const [TILE] = samplesOf('ct-tile');
const PRECERTIFICATE = TILE.subarray(tileLeafLength(TILE)).toString('latin1');
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);
const hostOf = (log: string, index: number) => `n${String(index % 1e6).padStart(6, '0')}.${log}.test`;
const hosts = (log: string, from: number, to: number) => range(from, to).map((index) => hostOf(log, index));
// A log's name has three letters, so that the new host is as long as the sample's.
const leafOf = (log: string, index: number) =>
  Buffer.from(PRECERTIFICATE.replaceAll('mail.example.org', hostOf(log, index)), 'latin1');

function rfcLog(name: string, size: number) {
  const log = {
    size,
    unknown: -1,
    stallsAt: -1,
    stalled: false,
    faults: [] as string[],
    starts: [] as number[],
  };
  server.handle = ({ url }, reply) => {
    const { pathname, searchParams } = new URL(url, server.url);
    if (pathname === `/${name}/ct/v1/get-sth`) return reply.end(JSON.stringify({ tree_size: log.size }));
    if (pathname !== `/${name}/ct/v1/get-entries`) return reply.writeHead(404).end();
    const [start, end] = [Number(searchParams.get('start')), Number(searchParams.get('end'))];
    if (start > end || end >= log.size) return reply.writeHead(400).end();
    const fault = log.faults.shift();
    if (fault) return fault === '429' ? reply.writeHead(429, { 'retry-after': '0' }).end() : reply.end(fault);
    log.starts.push(start);
    const entries = range(start, Math.min(end + 1, start - (start % 32) + 32)).map((index) => {
      const leaf = leafOf(name, index);
      const entry = leaf.subarray(0, 45 + leaf.readUIntBE(42, 3));
      const input = Buffer.concat([Buffer.of(0, index === log.unknown ? 9 : 0), entry, Buffer.of(0, 0)]);
      return { leaf_input: input.toString('base64'), extra_data: '' };
    });
    const body = JSON.stringify({ entries });
    if (start !== log.stallsAt) return reply.end(body);
    return reply.write(body.slice(0, body.length / 2), () => (log.stalled = true));
  };
  return log;
}

function staticLog(name: string, size: number) {
  const log = { size, partials: true, labelled: true, cut: false, tiles: [] as string[] };
  server.handle = ({ url }, reply) => {
    if (url === `/${name}/checkpoint`)
      return reply.end(`log.test\n${log.size}\n${'A'.repeat(43)}=\n\n— log.test AAAA\n`);
    const [, path, digits, width] = /\/tile\/data\/(((?:x\d{3}\/)*\d{3})(?:\.p\/(\d+))?)$/.exec(url) ?? [];
    if (!path || (width && !log.partials)) return reply.writeHead(403).end('<Error>AccessDenied</Error>');
    log.tiles.push(path);
    const first = Number(digits!.replace(/\D/g, '')) * 256;
    const tile = Buffer.concat(
      range(first, first + Number(width ?? 256)).map((index) => leafOf(name, index)),
    );
    return reply
      .writeHead(200, log.labelled ? { 'content-encoding': 'gzip' } : {})
      .end(gzipSync(log.cut ? tile.subarray(0, -9) : tile));
  };
  return log;
}

const follow = (name: string, source = {}) =>
  logs.follow({ url: `${server.url}/${name}`, watchedOnly: false, fromStart: true, ...source }, unhurried());

async function stored(name: string, customer = '') {
  const request = SearchRequest.create({ domain: `${name}.test`, scope: { customer } });
  const replies = await Array.fromAsync(
    subdomains.connection.client(SubdomainsServiceService).search(request, unhurried()),
  );
  return replies.flatMap((reply) => reply.subdomains.map((found) => found.name));
}

it('advances by what arrived, past an unknown leaf, a 429 and an empty page', async () => {
  const log = Object.assign(rfcLog('rfc', 70), { unknown: 69, faults: ['429', '{"entries":[]}'] });
  expect(await follow('rfc')).toEqual({ added: 69, caughtUp: true });
  log.size = 60;
  expect(await follow('rfc')).toEqual({ added: 0, caughtUp: true });
  log.size = 75;
  expect(await follow('rfc/')).toEqual({ added: 5, caughtUp: true });
  expect(log.starts).toEqual([0, 32, 64, 70]);
  expect(await stored('rfc')).toEqual([...hosts('rfc', 0, 69), ...hosts('rfc', 70, 75)]);
});

it('starts a static log at its end, and reads on when a partial tile has vanished', async () => {
  const end = 5678 * 256 + 250;
  const log = staticLog('sta', end);
  expect(await follow('sta', { fromStart: false })).toEqual({ added: 0, caughtUp: true });
  log.size += 10;
  expect(await follow('sta')).toEqual({ added: 10, caughtUp: true });
  Object.assign(log, { size: end + 15, partials: false, labelled: false });
  expect(await follow('sta')).toEqual({ added: 5, caughtUp: true });
  expect(log.tiles).toEqual(['x005/678', 'x005/679.p/4', 'x005/679']);
  expect(await stored('sta')).toEqual(hosts('sta', end, end + 15));
});

it('does not move past a tile that is cut short', async () => {
  const log = Object.assign(staticLog('cut', 3), { cut: true });
  await expect(follow('cut')).rejects.toThrow('it ends after 2 of 3 entries');
  log.cut = false;
  expect(await follow('cut')).toEqual({ added: 3, caughtUp: true });
});

it('says when an address is no log', async () => {
  server.handle = (_, reply) => reply.end('<html>');
  await expect(follow('web')).rejects.toThrow('is not a CT log');
});

it('keeps only watched names, and those of a private watch for its owner alone', async () => {
  rfcLog('own', 5);
  const [, open, hidden] = hosts('own', 0, 3);
  watches = [
    { domain: open, owner: { customer: '', tlp: 0 } },
    { domain: open, owner: { customer: 'acme', tlp: 0 } },
    { domain: hidden, owner: { customer: 'acme', tlp: 0 } },
    { domain: 'own.test', owner: { customer: 'wide', tlp: 0 } },
    { domain: 'wn.test', owner: { customer: '', tlp: 0 } },
  ];
  await follow('own', { watchedOnly: true });
  expect(await stored('own')).toEqual([open]);
  expect(await stored('own', 'acme')).toEqual([open, hidden]);
  expect(await stored('own', 'wide')).toEqual(hosts('own', 0, 5));
});

it('misses nothing and reads nothing twice when it is killed in the middle of a page', async () => {
  const log = Object.assign(rfcLog('kil', 100), { stallsAt: 64 });
  const script = `
    import 'reflect-metadata';
    import { Clock, OpenRequest } from '#runtime';
    import { CtLogs } from './dist/apps/collector/src/sources/ct-logs.js';
    import { Outbound } from './dist/apps/collector/src/outbound/outbound.js';
    import { Stores } from './dist/apps/collector/src/stores.js';
    const logs = new CtLogs(new Outbound(new Clock()), new Stores(), undefined, new Clock());
    await logs.follow({ url: '${server.url}/kil', fromStart: true }, new OpenRequest(Infinity));`;
  const run = watch(
    spawn(process.execPath, ['--input-type=module', '-e', script], {
      cwd: ROOT,
      env: environment(variables),
    }),
  );
  await eventually(() => expect(log.stalled || run.hasExited()).toBe(true));
  await run.stop('SIGKILL');
  log.stallsAt = -1;
  expect(await follow('kil')).toEqual({ added: 36, caughtUp: true });
  expect(log.starts).toEqual([0, 32, 64, 64, 96]);
  expect(await stored('kil')).toEqual(hosts('kil', 0, 100));
});
