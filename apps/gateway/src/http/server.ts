import 'reflect-metadata';
import type { IncomingMessage } from 'node:http';
import compress from '@fastify/compress';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { parsePrefix } from '#net';
import {
  Failure,
  frameworkLog,
  hostAndPort,
  integerSetting,
  listSetting,
  log,
  messageOf,
  requestIdFrom,
  type Running,
  StartupError,
  textSetting,
} from '#runtime';
import { Backends } from '../backends/backends.js';
import { refuse } from '../dialects.js';
import { GatewayModule } from '../gateway.module.js';
import { configuredCapacity } from './capacity.js';
import { Exchange } from './exchange.js';

const REQUEST_ID_HEADER = 'x-request-id';
// This is Node's own limit on a request line, so that an overlong name gets its parser's error rather than a 404.
const MAX_PARAMETER_LENGTH = 16_384;
// A shorter reply fits in the socket's buffer, whether or not the client reads it.
const LONG_REPLY = 16_384;
const IDLE_SWEEP_MS = 250;

export async function createGateway(): Promise<NestFastifyApplication> {
  const timeoutMs = integerSetting('RECON_REQUEST_TIMEOUT_MS', 30_000);
  const trustedProxies = listSetting('RECON_TRUSTED_PROXIES', (text) => parsePrefix(text).text);
  const capacity = configuredCapacity();
  const begin = (request: FastifyRequest, reply: FastifyReply): Exchange => {
    reply.header(REQUEST_ID_HEADER, request.id);
    return (request.exchange = new Exchange(request, reply, timeoutMs, capacity));
  };

  const adapter = new FastifyAdapter({
    routerOptions: {
      ignoreTrailingSlash: true,
      ignoreDuplicateSlashes: true,
      maxParamLength: MAX_PARAMETER_LENGTH,
    },
    trustProxy: trustedProxies.length > 0 && trustedProxies,
    genReqId: ({ headers }: IncomingMessage) => requestIdFrom(headers[REQUEST_ID_HEADER]),
    // A request that arrives while the gateway drains is answered, and its connection then closed.
    return503OnClosing: false,
    frameworkErrors: (_: FastifyError, request: FastifyRequest, reply: FastifyReply) =>
      refuse(new Failure('invalid', 'the URL is not validly encoded'), begin(request, reply)),
  });
  const fastify = adapter.getInstance();
  fastify.decorateRequest('exchange');
  fastify.addHook('onRequest', (request, reply, done) => {
    const exchange = begin(request, reply);
    try {
      exchange.admit();
    } catch (error) {
      return refuse(error, exchange);
    }
    // A body is JSON or a file whatever it is labelled, and its route reads it once the caller is admitted.
    delete request.raw.headers['content-type'];
    done();
  });
  fastify.addHook('onSend', (request, _reply, payload, done) => {
    const isWhole = typeof payload === 'string' || Buffer.isBuffer(payload);
    if (isWhole && payload.length > LONG_REPLY) request.exchange.hangUpUnlessRead();
    done();
  });
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _body, done) => done(null));
  await fastify.register(compress, {
    globalDecompression: false,
    customTypes: /ndjson/,
    encodings: ['gzip', 'br', 'deflate'],
  });

  return NestFactory.create(GatewayModule, adapter, {
    logger: frameworkLog,
    bodyParser: false,
    abortOnError: false,
  });
}

export async function listen(app: NestFastifyApplication): Promise<Running> {
  const host = textSetting('RECON_HOST', '127.0.0.1');
  const port = integerSetting('RECON_PORT', 8080, 1, 65_535);
  const address = hostAndPort(host, port);
  await app.init();
  try {
    await app.listen(port, host);
  } catch (error) {
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new StartupError(`cannot listen on ${address}: ${inUse ? 'the port is in use' : messageOf(error)}`);
  }
  log.info({ address }, 'listening');
  const backends = app.get(Backends);
  return { waitingFor: () => backends.notServing(), close: () => drain(app) };
}

async function drain(app: NestFastifyApplication): Promise<void> {
  // A connection that was busy when the server closed would otherwise be kept alive after its reply.
  const sweep = setInterval(() => app.getHttpServer().closeIdleConnections(), IDLE_SWEEP_MS);
  await app.close().finally(() => clearInterval(sweep));
}
