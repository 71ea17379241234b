import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { type Key, KeyState } from '#contracts/ratelimit/v1/keys';
import { Role } from '#contracts/ratelimit/v1/ratelimit';
import { Failure } from '#runtime';
import { customerFor } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import { enumName } from '../enum-names.js';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Route } from '../http/route.js';
import { envelope } from './envelope.js';

const ROLES = { reader: Role.READER, writer: Role.WRITER, admin: Role.ADMIN } as const;

/** An admin who is bound to a customer manages that customer's keys alone. */
@Controller()
export class KeysController {
  constructor(private readonly backends: Backends) {}

  @Route('POST /v1/keys')
  async create(exchange: Exchange, { body }: Input<'POST /v1/keys'>): Promise<api.Envelope<api.NewKey>> {
    const request = {
      name: body.name,
      role: ROLES[body.role],
      customer: customerFor(exchange.caller, body.customer),
      perMinute: body.per_minute ?? 0,
      perDay: body.per_day ?? 0,
      expiresAt: body.expires_at ?? 0,
    };
    const { key, secret } = await this.backends.keys.createKey(request, exchange.context);
    exchange.reply.header('Cache-Control', 'no-store');
    return envelope(exchange, [{ key: secret, ...renderKey(key!) }]);
  }

  @Route('GET /v1/keys')
  async list(exchange: Exchange): Promise<api.Envelope<api.Key>> {
    const request = { id: '', customer: exchange.caller.customer };
    const { keys } = await this.backends.keys.listKeys(request, exchange.context);
    return envelope(exchange, keys.map(renderKey));
  }

  @Route('GET /v1/keys/{id}')
  async show(exchange: Exchange, { path }: Input<'GET /v1/keys/{id}'>): Promise<api.Envelope<api.Key>> {
    const request = { id: path.id, customer: exchange.caller.customer };
    const { keys } = await this.backends.keys.listKeys(request, exchange.context);
    if (keys.length === 0) throw new Failure('not_found', `there is no key with the ID ${path.id}`);
    return envelope(exchange, keys.map(renderKey));
  }

  @Route('PATCH /v1/keys/{id}')
  async expire(
    exchange: Exchange,
    { path, body }: Input<'PATCH /v1/keys/{id}'>,
  ): Promise<api.Envelope<api.Key>> {
    const request = { id: path.id, customer: exchange.caller.customer, expiresAt: body.expires_at ?? 0 };
    const { key } = await this.backends.keys.expireKey(request, exchange.context);
    return envelope(exchange, [renderKey(key!)]);
  }

  @Route('DELETE /v1/keys/{id}')
  async revoke(exchange: Exchange, { path }: Input<'DELETE /v1/keys/{id}'>): Promise<api.Envelope<api.Key>> {
    const request = { id: path.id, customer: exchange.caller.customer };
    const { key } = await this.backends.keys.revokeKey(request, exchange.context);
    return envelope(exchange, [renderKey(key!)]);
  }
}

function renderKey(key: Key): api.Key {
  const { minute, day, total, lastUsedAt } = key.usage!;
  return {
    id: key.id,
    name: key.name,
    role: enumName(Role, key.role),
    customer: key.customer || null,
    per_minute: key.perMinute || null,
    per_day: key.perDay || null,
    state: enumName(KeyState, key.state),
    created_at: key.createdAt,
    expires_at: key.expiresAt || null,
    revoked_at: key.revokedAt || null,
    usage: { minute, day, total, last_used_at: lastUsedAt || null },
  };
}
