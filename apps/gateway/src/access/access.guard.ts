import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { Outcome, Role, type Verdict } from '#contracts/ratelimit/v1/ratelimit';
import { Failure } from '#runtime';
import { Access, type AccessRule } from './access-rule.js';
import { ANONYMOUS } from './caller.js';
import { clientAddressOf, credentialsIn } from './credentials.js';
import { Limiter } from './limiter.js';
import { quotaHeaders, QuotaSpent } from './quota.js';

const REQUIRED_ROLE = {
  anonymous: Role.UNSPECIFIED,
  reader: Role.READER,
  writer: Role.WRITER,
  admin: Role.ADMIN,
} satisfies Record<Exclude<AccessRule, 'open'>, Role>;

/** Checks the key and charges the quota, once for every dialect. */
@Injectable()
export class AccessGuard implements CanActivate {
  // Reading a decorator's metadata is slow enough to show in a lookup.
  private readonly rules = new Map<unknown, AccessRule | undefined>();

  constructor(
    private readonly reflector: Reflector,
    private readonly limiter: Limiter,
  ) {}

  async canActivate(host: ExecutionContext): Promise<boolean> {
    const rule = this.rules.get(host.getHandler()) ?? this.ruleOf(host);
    if (rule === undefined) throw new Failure('forbidden', 'this route declares no access rule');
    if (rule === 'open') return true;

    const request = host.switchToHttp().getRequest<FastifyRequest>();
    const { key, alternateKey } = credentialsIn(request.headers);
    const attempt = {
      key,
      alternateKey,
      clientAddress: clientAddressOf(request),
      requiredRole: REQUIRED_ROLE[rule],
    };
    const verdict =
      this.limiter.admitFromReservation(attempt) ??
      (await this.limiter.decide(attempt, request.exchange.unbounded()));
    if (verdict.quotas.length > 0) request.exchange.reply.headers(quotaHeaders(verdict.quotas));
    request.exchange.caller = verdict.holder ?? ANONYMOUS;
    if (verdict.outcome !== Outcome.ADMITTED) throw refusalOf(verdict, rule);
    return true;
  }

  private ruleOf(host: ExecutionContext): AccessRule | undefined {
    const handler = host.getHandler();
    const rule = this.reflector.getAllAndOverride<AccessRule | undefined>(Access, [handler, host.getClass()]);
    this.rules.set(handler, rule);
    return rule;
  }
}

function refusalOf({ outcome, quotas }: Verdict, rule: AccessRule): Error {
  switch (outcome) {
    case Outcome.OVER_QUOTA:
      return new QuotaSpent(quotas);
    case Outcome.KEY_REQUIRED:
      return new Failure('unauthenticated', 'this request needs an API key');
    case Outcome.FORBIDDEN:
      return new Failure('forbidden', `this request needs a key with the ${rule} role`);
    default:
      return new Failure('unauthenticated', 'the API key is not valid');
  }
}
