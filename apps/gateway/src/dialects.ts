import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { attributionErrorReply } from './attribution/errors.js';
import type { Exchange } from './http/exchange.js';
import { type ErrorReply, type Refusal, refusalFrom, refusalHeaders } from './http/refusal.js';
import { passiveDnsErrorReply } from './passive-dns/errors.js';
import { reconErrorReply } from './recon/errors.js';
import { teamsErrorReply } from './teams/errors.js';

type ErrorRenderer = (refusal: Refusal, exchange: Exchange) => ErrorReply<unknown>;

const ERROR_RENDERERS = {
  recon: reconErrorReply,
  passiveDns: passiveDnsErrorReply,
  teams: teamsErrorReply,
  attribution: attributionErrorReply,
} satisfies Record<string, ErrorRenderer>;

export type Dialect = keyof typeof ERROR_RENDERERS;

const PATHS: readonly (readonly [paths: RegExp, dialect: Dialect])[] = [
  [/^\/+pdns\//, 'passiveDns'],
  [/^\/+(?:global-irt|data)\//, 'teams'],
  [/^\/+(?:ratings|customer-api|v[12]\/+(?:companies|portfolio|users))(?:[/?]|$)/, 'attribution'],
];

/** The dialect whose errors a URL is answered with. */
export function dialectOf(url: string): Dialect {
  return PATHS.find(([paths]) => paths.test(url))?.[1] ?? 'recon';
}

@Catch()
export class DialectFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    refuse(error, host.switchToHttp().getRequest<FastifyRequest>().exchange);
  }
}

/** Answers with an error. The path decides the dialect, so that a request with no route gets the right one too. */
export function refuse(thrown: unknown, exchange: Exchange): void {
  const refusal = refusalFrom(thrown, exchange);
  const render: ErrorRenderer = ERROR_RENDERERS[dialectOf(exchange.request.url)];
  const { status, body } = render(refusal, exchange);
  void exchange.reply.code(status).headers(refusalHeaders(refusal)).type('application/json').send(body);
}
