import { type ServiceError, status } from '@grpc/grpc-js';
import { service as healthService } from 'grpc-health-check';
import { Failure, log, type RequestContext, type ServiceName, targetOf } from '#runtime';
import { type AnyMethod, Channel, type Credentials } from './channel.js';
import type { Client, ServiceShape } from './definition.js';
import { Keepalive } from './keepalive.js';
import { headersOf } from './headers.js';
import { Retries } from './retries.js';
import { ownCredentials } from './security.js';
import { failureOf } from './status.js';

const REFUSAL_PAUSE_MS = 60_000;

/** A channel to the replicas of one service. Every call on it ends with a reply or a `Failure`. */
export class Connection {
  private readonly channel: Channel;
  private readonly retries = new Retries();
  private readonly keepalive = new Keepalive(
    (context) => this.checkHealth(context),
    () => {
      log.warn(`a replica of ${this.peer} does not answer`);
      this.channel.reconnect();
    },
  );
  private quietUntil = 0;

  constructor(
    readonly peer: string,
    readonly target: string,
    credentials: Credentials = {},
  ) {
    this.channel = new Channel(target, credentials);
  }

  static to(service: ServiceName): Connection {
    return new Connection(service, targetOf(service), ownCredentials());
  }

  client<S extends ServiceShape>(definition: S): Client<S> {
    const methods = Object.entries(definition as ServiceShape as Record<string, AnyMethod>).map(
      ([name, method]) => [
        name,
        (input: unknown, context: RequestContext) => this.call(method, input, context),
      ],
    );
    return Object.fromEntries(methods) as Client<S>;
  }

  /** Whether the service says that it can answer. */
  async isServing(context: RequestContext): Promise<boolean> {
    try {
      this.keepalive.noteCall();
      return (await this.checkHealth(context)).status === 'SERVING';
    } catch {
      return false;
    }
  }

  close(): void {
    this.channel.close();
  }

  private checkHealth(context: RequestContext): Promise<{ status: string }> {
    return this.send(healthService['Check'] as AnyMethod, { service: '' }, context) as Promise<{
      status: string;
    }>;
  }

  private call(method: AnyMethod, input: unknown, context: RequestContext): unknown {
    this.keepalive.noteCall();
    const { path, requestStream, responseStream } = method;
    if (requestStream) {
      return this.retries.upload(
        path,
        context,
        input as AsyncIterable<unknown>,
        (messages, onAccepted) => this.send(method, messages, context, onAccepted) as Promise<unknown>,
      );
    }
    const send = (): unknown => this.send(method, input, context);
    return responseStream
      ? this.retries.download(path, context, send as () => AsyncIterable<unknown>)
      : this.retries.unary(path, context, send as () => Promise<unknown>);
  }

  private send(method: AnyMethod, input: unknown, context: RequestContext, onAccepted?: () => void): unknown {
    const { signal } = context;
    return this.channel.call(method, input, {
      headers: headersOf(context),
      signal,
      onAccepted,
      explain: (error) => (signal.aborted ? Failure.from(signal.reason) : this.explain(error)),
    });
  }

  private explain(error: ServiceError): Failure {
    const failure = failureOf(error, this.peer);
    // Callers may ride out an outage in silence, but waiting will not mend a token or a certificate.
    if (isRefusal(error) && Date.now() >= this.quietUntil) {
      this.quietUntil = Date.now() + REFUSAL_PAUSE_MS;
      log.warn(failure.message);
    }
    return failure;
  }
}

function isRefusal({ code, details }: ServiceError): boolean {
  return (
    code === status.UNAUTHENTICATED || (code === status.UNAVAILABLE && /certificate|SSL|TLS/.test(details))
  );
}
