import { spawn } from 'node:child_process';
import { Resolver } from 'node:dns/promises';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { FindRequest, RecordsServiceService } from '#contracts/subdomains/v1/records';
import { temporaryFolder } from '#test/cli';
import { createDatabase, type TestDatabase } from '#test/database';
import { CAPTURED_AT, hostResponse, join, u32 } from '#test/packets';
import { freePorts } from '#test/ports';
import { startApp, startService, type TestService, watch } from '#test/processes';
import { type Variables } from '#test/environment';
import { describeWith } from '#test/programs';
import { eventually, unhurried } from '#test/waiting';

let database: TestDatabase, subdomains: TestService, collector: TestService;
const folder = temporaryFolder();
const path = `${folder}/dnstap.sock`;

const startCollector = (variables: Variables) =>
  startService('collector', {
    DATABASE_URL: database.url,
    RECON_SUBDOMAINS_ADDRESS: subdomains.address,
    ...variables,
  });

beforeAll(async () => {
  database = await createDatabase();
  subdomains = await startService('subdomains', { DATABASE_URL: database.url });
  collector = await startCollector({ RECON_DNSTAP_LISTEN: path, RECON_DNSTAP_CUSTOMER: 'acme' });
});

afterAll(async () => {
  await Promise.all([collector.stop(), subdomains.stop()]);
  await database.drop();
  rmSync(folder, { recursive: true });
});

const framed = (payload: Uint8Array) => join(u32(payload.length), payload);
const control = (type: number, content = '') =>
  join(u32(0), framed(content ? join(u32(type), u32(1), framed(Buffer.from(content))) : u32(type)));
const [ACCEPT, START, READY] = [1, 2, 4].map((type) => control(type, 'protobuf:dnstap.Dnstap')) as [
  Buffer,
  Buffer,
  Buffer,
];
const [STOP, FINISH] = [control(3), control(5)];

function answers(host: number, times = 1) {
  const writer = new BinaryWriter().tag(14, WireType.LengthDelimited).fork();
  writer.tag(1, WireType.Varint).uint32(6).tag(12, WireType.Varint).uint32(CAPTURED_AT);
  const frame = framed(writer.tag(14, WireType.LengthDelimited).bytes(hostResponse(host)).join().finish());
  return Buffer.concat(Array(times).fill(frame));
}

async function recordsOf(name: string, customer = 'acme') {
  const request = FindRequest.create({ query: name, scope: { customer } });
  const replies = subdomains.connection.client(RecordsServiceService).find(request, unhurried());
  return (await Array.fromAsync(replies)).flatMap(({ records }) =>
    records.map((record) => record.observation!),
  );
}

const countOf = async (host: number) => (await recordsOf(`h${host}.example.com`))[0]?.count;

/** Sends, and gives all that comes back until the collector closes the connection. */
function exchange(...frames: Buffer[]) {
  const socket = connect(path);
  socket.write(join(...frames));
  return buffer(socket);
}

it('answers the handshake, and says FINISH once the records are stored for their customer', async () => {
  expect(await exchange(READY, START, answers(1, 2), STOP)).toEqual(join(ACCEPT, FINISH));
  expect(await countOf(1)).toBe(2);
  expect(await recordsOf('h1.example.com', '')).toEqual([]);
});

it('stores a one-way stream while it stays open, whatever other peers send', async () => {
  const good = connect(path);
  good.write(join(START, answers(2)));
  for (const bad of [Buffer.from('GET / HTTP/1.1\r\n\r\n'), answers(3), control(4, 'other'), STOP]) {
    expect(await exchange(bad)).toHaveLength(0);
  }
  await exchange(START, framed(Buffer.from('junk')), answers(4), u32(2 ** 30));
  await eventually(async () => expect([await countOf(2), await countOf(4)]).toEqual([1, 1]));
  good.write(join(answers(2), STOP));
  expect(await buffer(good)).toHaveLength(0);
  expect([await countOf(2), await countOf(3)]).toEqual([2, undefined]);
});

it('holds a sender back while the store is away, and loses nothing', async () => {
  await subdomains.stop('SIGKILL');
  const socket = connect(path);
  socket.write(join(READY, START, answers(5, 40_000), STOP));
  await eventually(() => expect(collector.output()).toContain('dnstap waits for the store'));
  expect(socket.writableLength).toBeGreaterThan(0);
  subdomains = await startService('subdomains', {
    DATABASE_URL: database.url,
    RECON_GRPC_PORT: subdomains.port,
  });
  expect(await buffer(socket)).toEqual(join(ACCEPT, FINISH));
  expect(await countOf(5)).toBe(40_000);
});

it('takes over the socket that a killed collector left, and stores what it has read when told to stop', async () => {
  const settings = { RECON_DNSTAP_LISTEN: path, RECON_DNSTAP_CUSTOMER: 'acme' };
  await collector.stop('SIGKILL');
  collector = await startCollector(settings);
  const socket = connect(path);
  socket.write(join(READY, START, answers(6)));
  await once(socket, 'data');
  await collector.stop();
  expect(await countOf(6)).toBe(1);
});

it('will not listen beyond loopback without an allow-list', async () => {
  const refused = startApp('collector', {
    DATABASE_URL: database.url,
    RECON_GRPC_PORT: `${await freePorts()}`,
    RECON_DNSTAP_LISTEN: '192.0.2.1:6000',
  });
  expect(await refused.exited).toBe(78);
  expect(refused.output()).toContain('RECON_DNSTAP_ALLOW');
});

describe('over TCP', () => {
  let port: number;

  beforeAll(async () => {
    port = await freePorts(2);
    await collector.stop();
    collector = await startCollector({
      RECON_DNSTAP_LISTEN: `127.0.0.1:${port}`,
      RECON_DNSTAP_ALLOW: '127.0.0.1',
    });
  });

  (process.platform === 'linux' ? describe : describe.skip)('with a second loopback address', () => {
    it('turns away a sender that is not listed', async () => {
      expect(await buffer(connect({ host: '127.0.0.1', port, localAddress: '127.0.0.2' }))).toHaveLength(0);
      await eventually(() => expect(collector.output()).toContain('RECON_DNSTAP_ALLOW does not list'));
    });
  });

  describeWith('unbound', ['unbound', '-V'])('from a resolver', () => {
    it('stores what unbound answers', async () => {
      writeFileSync(
        `${folder}/unbound.conf`,
        `server:
          interface: 127.0.0.1@${port + 1}
          username: ""
          chroot: ""
          pidfile: ""
          directory: "${folder}"
          use-syslog: no
          module-config: "iterator"
          do-not-query-address: 0.0.0.0/0
          do-not-query-address: ::/0
          local-zone: "." static
          local-data: "www.example.org. 60 A 192.0.2.80"
        dnstap:
          dnstap-enable: yes
          dnstap-ip: 127.0.0.1@${port}
          dnstap-tls: no
          dnstap-log-client-response-messages: yes\n`,
      );
      const unbound = watch(spawn('unbound', ['-d', '-c', `${folder}/unbound.conf`]));
      const resolver = new Resolver({ timeout: 500, tries: 1 });
      resolver.setServers([`127.0.0.1:${port + 1}`]);
      try {
        await eventually(() => resolver.resolve4('www.example.org'));
        await eventually(async () =>
          expect(await recordsOf('www.example.org', '')).toMatchObject([{ answer: '192.0.2.80' }]),
        );
      } finally {
        await unbound.stop();
      }
    });
  });
});
