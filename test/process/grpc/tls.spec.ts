import { rmSync } from 'node:fs';
import { connect, type ConnectOptions } from 'recon/client';
import { EXIT_MISCONFIGURED, SERVICES } from '#runtime';
import { protectionAt } from '#rpc/security';
import { apiOf, namesOf } from '#test/api';
import { temporaryFolder } from '#test/cli';
import { createDatabase } from '#test/database';
import { freePorts } from '#test/ports';
import { startApp, untilReady, startGateway } from '#test/processes';
import { type Variables } from '#test/environment';
import { startStack, type TestStack } from '#test/stack';
import { eventually } from '#test/waiting';
import { issueCertificates } from './certificates.js';

const TOKEN = 'the-service-token-of-this-suite';
const folder = temporaryFolder();
const ours = await issueCertificates(folder, 'ours');
const theirs = await issueCertificates(folder, 'theirs');

afterAll(() => rmSync(folder, { recursive: true }));

async function outcome(options: ConnectOptions) {
  const collector = connect('collector', options);
  return collector
    .getStatus({})
    .then(
      () => 'OK',
      (error) => error.code,
    )
    .finally(() => collector.close());
}

describe('recon up with mutual TLS', () => {
  let stack: TestStack;
  beforeAll(async () => {
    stack = await startStack({ args: ['--sample'], variables: ours.variables });
  });
  afterAll(() => stack?.stop());

  it('imports and searches, with nothing to warn of', async () => {
    expect(namesOf(await apiOf(stack).search('example.com'))).toContain('www.example.com');
    expect(stack.output()).not.toMatch(/warn/i);
  });

  it.each([
    ['its certificate', ours.tls, 'OK'],
    ['its certificate, under another of its names', { ...ours.tls, serverName: 'recon.test' }, 'OK'],
    ['a name that the service does not have', { ...ours.tls, serverName: 'other.test' }, 'UNAVAILABLE'],
    ['an address that the service does not have', { ...ours.tls, serverName: '127.0.0.2' }, 'UNAVAILABLE'],
    ['plain text', undefined, 'UNAVAILABLE'],
    ['no certificate', { ca: ours.tls.ca }, 'UNAVAILABLE'],
    ["another authority's certificate", { ...theirs.tls, ca: ours.tls.ca }, 'UNAVAILABLE'],
    ['trust in another authority', { ...ours.tls, ca: theirs.tls.ca }, 'UNAVAILABLE'],
  ])('judges a caller with %s', async (_, tls, expected) => {
    expect(await outcome({ address: stack.grpcAddress('collector'), tls })).toBe(expected);
  });

  it('is unavailable to a gateway of another authority, which logs why', async () => {
    const addresses = SERVICES.map((name) => [
      `RECON_${name.toUpperCase()}_ADDRESS`,
      stack.grpcAddress(name),
    ]);
    const gateway = await startGateway({}, { ...theirs.variables, ...Object.fromEntries(addresses) });
    try {
      expect((await apiOf({ url: gateway.url, adminKey: stack.adminKey }).search('example.com')).status).toBe(
        503,
      );
      await eventually(() => expect(gateway.output()).toContain('certificate'), 10_000);
    } finally {
      await gateway.stop();
    }
  });
});

it('takes a token over TLS from a caller with no certificate', async () => {
  const database = await createDatabase();
  const port = `${await freePorts()}`;
  const service = startApp('collector', {
    ...ours.variables,
    DATABASE_URL: database.url,
    RECON_TLS_MUTUAL: 'false',
    RECON_SERVICE_TOKEN: TOKEN,
    RECON_GRPC_PORT: port,
  });
  const options = { address: `127.0.0.1:${port}`, tls: { ca: ours.tls.ca }, token: TOKEN };
  try {
    await untilReady(service, async () => (await outcome(options)) === 'OK');
    expect(await outcome({ ...options, token: undefined })).toBe('UNAUTHENTICATED');
    expect(await outcome({ ...options, tls: undefined })).toBe('UNAVAILABLE');
  } finally {
    await service.stop();
    await database.drop();
  }
});

describe('starting', () => {
  function protect(address: string, variables: Variables = {}) {
    const original = process.env;
    process.env = variables;
    try {
      return protectionAt(address);
    } finally {
      process.env = original;
    }
  }

  it('stops an unprotected service beyond loopback, with one line', async () => {
    const service = startApp('collector', { RECON_GRPC_HOST: '192.0.2.1' });
    expect(await service.exited).toBe(EXIT_MISCONFIGURED);
    await eventually(
      () => expect(JSON.parse(service.output()).msg).toContain('needs RECON_SERVICE_TOKEN'),
      5000,
    );
  });

  it.each(['0.0.0.0:1', '[::]:1', '192.0.2.1:1', '127.example.com:1'])(
    'on %s needs a token or mutual TLS',
    (address) => {
      expect(() => protect(address)).toThrow('beyond loopback');
      expect(() => protect(address, { ...ours.variables, RECON_TLS_MUTUAL: 'false' })).toThrow(
        'beyond loopback',
      );
      expect(() => protect(address, { ...ours.variables, RECON_TLS_CA: '' })).toThrow('beyond loopback');
      expect(protect(address, ours.variables).tokens).toEqual([]);
      expect(protect(address, { RECON_SERVICE_TOKEN: TOKEN }).tokens).toEqual([TOKEN]);
    },
  );

  it.each(['127.0.0.1:1', '127.0.0.2:1', '[::1]:1', 'localhost:1'])('on %s needs neither', (address) => {
    expect(protect(address).tokens).toEqual([]);
  });

  it.each([
    ['24 characters or more', { RECON_SERVICE_TOKEN: `${TOKEN},short` }],
    ['printable ASCII', { RECON_SERVICE_TOKEN: `${TOKEN} é` }],
    ['holds no token', { RECON_SERVICE_TOKEN: ',' }],
    ['must be set together', { ...ours.variables, RECON_TLS_KEY: '' }],
    ['needs RECON_TLS_CERT', { RECON_TLS_CA: ours.variables.RECON_TLS_CA }],
    ['RECON_TLS_MUTUAL needs RECON_TLS_CA', { RECON_TLS_MUTUAL: 'true' }],
    ['RECON_TLS_CA cannot be read', { ...ours.variables, RECON_TLS_CA: `${folder}/missing` }],
    ['RECON_TLS_CA is not a certificate', { ...ours.variables, RECON_TLS_CA: ours.variables.RECON_TLS_KEY }],
    ['not a certificate and its key', { ...ours.variables, RECON_TLS_KEY: theirs.variables.RECON_TLS_KEY }],
  ])('fails with "%s"', (complaint, variables) => {
    expect(() => protect('127.0.0.1:1', variables)).toThrow(complaint);
  });
});
