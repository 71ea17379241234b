import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { type SourceStatus, StatusServiceService } from '#contracts/status/v1/status';
import { Failure, type ServiceName, SERVICES } from '#runtime';
import { isOperator } from '../access/caller.js';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import { Route } from '../http/route.js';
import { envelope } from './envelope.js';

@Controller()
export class StatusController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /v1/status')
  async status(exchange: Exchange): Promise<api.Envelope<api.ServiceStatus>> {
    const down = await this.backends.notServing();
    const records = await Promise.all(
      SERVICES.map((name) => this.statusOf(exchange, name, !down.includes(name))),
    );
    return envelope(exchange, records);
  }

  /** The counts include every customer's records, so only the operator sees more than health. */
  private async statusOf(
    exchange: Exchange,
    name: ServiceName,
    healthy: boolean,
  ): Promise<api.ServiceStatus> {
    if (!isOperator(exchange.caller)) return { name, healthy };
    const connection = this.backends.connections[name];
    const address = connection.target;
    if (!healthy) return { name, address, healthy, error: 'it is not serving' };
    try {
      const { counts, estimated, sources } = await connection
        .client(StatusServiceService)
        .getStatus({}, exchange.context);
      return { name, address, healthy, counts, estimated, sources: sources.map(renderSource) };
    } catch (error) {
      return { name, address, healthy: false, error: Failure.from(error).message };
    }
  }
}

function renderSource(source: SourceStatus): api.SourceStatus {
  return {
    name: source.name,
    entries: source.entries,
    enabled: source.enabled,
    as_of: source.asOf,
    last_success_at: source.lastSuccessAt,
    last_error_at: source.lastErrorAt,
    last_error: source.lastError,
  };
}
