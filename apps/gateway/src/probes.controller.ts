import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { Failure, METRICS_CONTENT_TYPE, scrape } from '#runtime';
import { isOperator } from './access/caller.js';
import { Backends } from './backends/backends.js';
import type { Exchange } from './http/exchange.js';
import { Payload } from './http/payload.js';
import { Route } from './http/route.js';

/** The routes that supervisors, load balancers and Prometheus call. */
@Controller()
export class ProbesController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /healthz')
  alive(): api.Liveness {
    return { alive: true };
  }

  @Route('GET /readyz')
  async ready({ reply }: Exchange): Promise<api.Readiness> {
    const waiting = await this.backends.notServing();
    reply.code(waiting.length === 0 ? 200 : 503);
    return { ready: waiting.length === 0, waiting_for: waiting };
  }

  /** The counts include every customer's requests, so only the operator may see them. */
  @Route('GET /metrics')
  async metrics({ caller }: Exchange): Promise<Payload<'text/plain'>> {
    if (!isOperator(caller)) throw new Failure('forbidden', 'metrics need an admin key that has no customer');
    return new Payload('text/plain', await scrape(), METRICS_CONTENT_TYPE);
  }
}
