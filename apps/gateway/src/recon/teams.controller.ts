import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { SearchRequest, type Team } from '#contracts/teams/v1/teams';
import { fromWire, toWire } from '#global-irt';
import { Failure } from '#runtime';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import type { Input } from '../http/parameters.js';
import { Route } from '../http/route.js';
import { envelope } from './envelope.js';

type Teams = api.Envelope<api.TeamWithId>;

/** Reads and edits teams by ID. All customers share the directory, so only the operator may change it. */
@Controller()
export class TeamsController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /v1/teams')
  async list(exchange: Exchange, { query }: Input<'GET /v1/teams'>): Promise<Teams> {
    const { q, limit, cursor: offset } = query;
    exchange.echo({ q });
    const request = SearchRequest.create({ q, limit, offset });
    const { teams, total } = await this.backends.teams.search(request, exchange.context);
    const meta = { total, next_cursor: offset + limit < total ? String(offset + limit) : null };
    return envelope(exchange, teams.map(renderTeam), meta);
  }

  @Route('GET /v1/teams/{id}')
  async show(exchange: Exchange, { path }: Input<'GET /v1/teams/{id}'>): Promise<Teams> {
    // A filter ignores case, so it may find a few other teams too.
    const request = SearchRequest.create({ filters: [{ name: 'id', values: [path.id] }], limit: 10 });
    const { teams } = await this.backends.teams.search(request, exchange.context);
    const team = teams.find(({ id }) => id === path.id);
    if (!team) throw new Failure('not_found', 'there is no team with this ID');
    return envelope(exchange, [renderTeam(team)]);
  }

  @Route('POST /v1/teams')
  async create(exchange: Exchange, { body }: Input<'POST /v1/teams'>): Promise<Teams> {
    const { team } = await this.backends.teams.createTeam({ team: teamOf(body) }, exchange.context);
    return envelope(exchange, [renderTeam(team!)]);
  }

  @Route('PUT /v1/teams/{id}')
  replace(exchange: Exchange, { path, body }: Input<'PUT /v1/teams/{id}'>): Promise<Teams> {
    return this.update(exchange, { team: teamOf({ ...body, id: path.id }), replace: true });
  }

  @Route('PATCH /v1/teams/{id}')
  change(exchange: Exchange, { path, body }: Input<'PATCH /v1/teams/{id}'>): Promise<Teams> {
    return this.update(exchange, { team: teamOf({ ...body, id: path.id }), replace: false });
  }

  @Route('DELETE /v1/teams/{id}')
  async delete(exchange: Exchange, { path }: Input<'DELETE /v1/teams/{id}'>): Promise<Teams> {
    const { team } = await this.backends.teams.deleteTeam({ id: path.id }, exchange.context);
    return envelope(exchange, [renderTeam(team!)]);
  }

  private async update(exchange: Exchange, request: { team: Team; replace: boolean }): Promise<Teams> {
    const { team } = await this.backends.teams.updateTeam(request, exchange.context);
    return envelope(exchange, [renderTeam(team!)]);
  }
}

/** A null property becomes one with no values, which the service removes. */
function teamOf({ id = '', ...properties }: api.TeamBody): Team {
  const entries = Object.entries(properties).map(([name, value]) => [name, value ?? []] as const);
  return { id, properties: toWire(Object.fromEntries(entries)) };
}

function renderTeam({ id, properties }: Team): api.TeamWithId {
  return { id, ...fromWire(properties) };
}
