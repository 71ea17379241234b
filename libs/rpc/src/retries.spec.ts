import { once } from 'node:events';
import { constants, createServer, type ServerHttp2Session, type ServerHttp2Stream } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import { CollectorServiceService, ImportRequest } from '#contracts/collector/v1/collector';
import { MergeRequest, SearchRequest, SubdomainsServiceService } from '#contracts/subdomains/v1/subdomains';
import { freePorts } from '#test/ports';
import { unhurried } from '#test/waiting';
import { Channel } from './channel.js';
import { Connection } from './connection.js';

type Fate = (stream: ServerHttp2Stream) => unknown;

const EMPTY_MESSAGE = Buffer.alloc(5);
const accept = (stream: ServerHttp2Stream) =>
  stream.respond({ 'content-type': 'application/grpc' }, { waitForTrailers: true });

function endWith(code: status): Fate {
  return async (stream) => {
    accept(stream);
    received.push(await buffer(stream.iterator({ destroyOnReturn: false })));
    stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': code }));
    stream.end(code === status.OK ? EMPTY_MESSAGE : undefined);
  };
}
const answered = endWith(status.OK);
const dropped: Fate = (stream) => stream.session!.destroy();
/** As a busy server turns away a call that crossed its GOAWAY: late, and unread. */
const refused: Fate = (stream) => sleep(20).then(() => stream.close(constants.NGHTTP2_REFUSED_STREAM));

let fates: Fate[];
let tries: number;
let received: Buffer[];
let port: number;
let connection: Connection;
const sessions = new Set<ServerHttp2Session>();

// The real client calls a bare HTTP/2 server, which gives each call in turn its fate, and then answers.
const server = createServer()
  .on('session', (session) => sessions.add(session))
  .on('stream', (stream) => void (fates[tries++] ?? answered)(stream.on('error', () => {})));

const listen = () => once(server.listen(port, '127.0.0.1'), 'listening');
async function stopListening() {
  const closed = new Promise((resolve) => server.close(resolve));
  for (const session of sessions) session.destroy();
  await closed;
}

beforeEach(async () => {
  [fates, tries, received, port] = [[], 0, [], await freePorts()];
  await listen();
  connection = new Connection('peer', `127.0.0.1:${port}`);
});
afterEach(() => {
  connection.close();
  return stopListening();
});

const subdomains = () => connection.client(SubdomainsServiceService);
/** Larger than HTTP/2's window, so that a refusal interrupts its write. */
const LARGE = MergeRequest.create({ names: [{ name: 'x'.repeat(2_000_000) }] });
const CHUNKS = Array.from({ length: 60 }, (_, index) => Buffer.alloc(50_000, index));

async function* file() {
  for (const content of CHUNKS) yield ImportRequest.create({ content });
}

const CALLS = {
  GetStreamPosition: () => subdomains().getStreamPosition({ stream: 'a' }, unhurried()),
  SearchStored: () => Array.fromAsync(subdomains().searchStored(SearchRequest.create(), unhurried())),
  MergeOnce: () => subdomains().mergeOnce(MergeRequest.create(), unhurried()),
  Search: () => Array.fromAsync(subdomains().search(SearchRequest.create(), unhurried())),
  Merge: () => subdomains().merge(MergeRequest.create(), unhurried()),
  'a large Merge': () => subdomains().merge(LARGE, unhurried()),
  Import: () => connection.client(CollectorServiceService).import(file(), unhurried()),
};
type Call = keyof typeof CALLS;

async function outcomeOf(call: Call, ...given: Fate[]) {
  [fates, tries] = [given, 0];
  const outcome = await CALLS[call]().then(
    () => 'ok',
    (failure) => failure.kind,
  );
  return [outcome, tries];
}

describe.each<Call>(['GetStreamPosition', 'SearchStored', 'MergeOnce'])('%s, being idempotent,', (call) => {
  it('is tried three times at most', async () => {
    expect(await outcomeOf(call, dropped)).toEqual(['ok', 2]);
    expect(await outcomeOf(call, dropped, dropped, dropped, dropped)).toEqual(['unavailable', 3]);
  });

  it('is repeated only in an outage', async () => {
    expect(await outcomeOf(call, endWith(status.UNAVAILABLE))).toEqual(['ok', 2]);
    expect(await outcomeOf(call, endWith(status.INTERNAL))).toEqual(['internal', 1]);
  });
});

describe.each<Call>(['Search', 'Merge', 'a large Merge', 'Import'])('%s, which may write,', (call) => {
  it('is not repeated once it may have arrived', async () => {
    expect(await outcomeOf(call, dropped)).toEqual(['unavailable', 1]);
    expect(await outcomeOf(call, endWith(status.UNAVAILABLE))).toEqual(['unavailable', 1]);
  });

  it('is sent again, whole, when closing connections turn it away', async () => {
    await outcomeOf(call);
    expect(await outcomeOf(call, refused, refused, refused)).toEqual(['ok', 4]);
    expect(received[1]!.equals(received[0]!)).toBe(true);
  });

  it('waits for a replica at the start of an outage', async () => {
    await outcomeOf(call);
    await stopListening();
    while (await connection.isServing(unhurried()));
    await connection.isServing(unhurried());
    const outcome = outcomeOf(call);
    await sleep(50).then(listen);
    expect(await outcome).toEqual(['ok', 1]);
  });

  it('fails at once where the service has never answered', async () => {
    await stopListening();
    using attempts = vi.spyOn(Channel.prototype, 'call');
    expect(await outcomeOf(call)).toEqual(['unavailable', 0]);
    expect(attempts).toHaveBeenCalledOnce();
  });
});

it('gives up on a server that refuses every call', async () => {
  const [outcome] = await outcomeOf('Merge', ...Array<Fate>(100).fill(refused));
  expect(outcome).toBe('unavailable');
});

it('does not repeat a stream that has begun', async () => {
  const begun = Promise.withResolvers<ServerHttp2Stream>();
  fates = [
    (stream) => {
      accept(stream);
      stream.write(EMPTY_MESSAGE);
      begun.resolve(stream);
    },
  ];
  const chunks = subdomains().searchStored(SearchRequest.create(), unhurried());
  const reading = Array.fromAsync(chunks, () => begun.promise.then(dropped));
  await expect(reading).rejects.toMatchObject({ kind: 'unavailable' });
  expect(tries).toBe(1);
});
