import { promisify } from 'node:util';
import {
  Server as GrpcServer,
  type MethodDefinition,
  type sendUnaryData,
  type UntypedHandleCall,
} from '@grpc/grpc-js';
import { type CustomTransportStrategy, type MessageHandler, Server } from '@nestjs/microservices';
import { isObservable, lastValueFrom } from 'rxjs';
import { integerSetting, messageOf, StartupError } from '#runtime';
import { asBytes, MAX_MESSAGE_BYTES } from './definition.js';
import { answer, type Handler, type IncomingCall } from './incoming-call.js';
import type { Protection } from './security.js';
import { StandardServices } from './standard-services.js';
import { tokenGuard } from './token-guard.js';

/**
 * Carries a Nest microservice over grpc-js. Nest's own gRPC transport streams Observables, which have no
 * back-pressure, and does not pass deadlines on.
 */
export class GrpcTransport extends Server implements CustomTransportStrategy {
  private readonly server: GrpcServer;
  private readonly standard = new StandardServices();

  constructor(
    private readonly address: string,
    private readonly protection: Protection,
  ) {
    super();
    this.server = new GrpcServer({
      'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
      // A channel looks for new replicas only when one of its connections ends.
      'grpc.max_connection_age_ms': integerSetting('RECON_GRPC_CONNECTION_AGE_MS', 60_000, 1000),
      'grpc.enable_channelz': 0,
      interceptors: protection.tokens.length > 0 ? [tokenGuard(protection.tokens)] : [],
    });
  }

  listen(done: (error?: unknown) => void): void {
    const services = new Set([...this.messageHandlers.keys()].map((path) => path.split('/')[1]!));
    this.standard.addTo(this.server, [...services]);
    for (const [path, nestHandler] of this.messageHandlers) {
      const { method } = nestHandler.extras as { method: MethodDefinition<unknown, unknown> };
      const handler = unwrapErrors(nestHandler);
      const onCall = (call: IncomingCall, reply: sendUnaryData<unknown>): void =>
        void answer(method, handler, call, reply);
      const served = { ...method, requestDeserialize: asBytes, responseSerialize: asBytes };
      this.server.addService({ [path]: served }, { [path]: onCall as UntypedHandleCall });
    }
    this.server.bindAsync(this.address, this.protection.credentials, (error) => {
      if (!error) return done();
      const cause = /EADDRINUSE/.test(error.message) ? 'the port is in use' : messageOf(error);
      done(new StartupError(`cannot listen on ${this.address}: ${cause}`));
    });
  }

  setServing(serving: boolean): void {
    this.standard.setServing(serving);
  }

  /** Refuses new calls, and lets those in hand finish. */
  async close(): Promise<void> {
    this.standard.drain();
    await promisify(this.server.tryShutdown.bind(this.server))();
  }

  on(): never {
    throw new Error('the gRPC transport has no events');
  }

  unwrap<T>(): T {
    return this.server as T;
  }
}

/** Nest hands back what a handler threw as a failing Observable. */
function unwrapErrors(handler: MessageHandler): Handler {
  return async (input, context) => {
    const output: unknown = await handler(input, context);
    return isObservable(output) ? lastValueFrom(output) : output;
  };
}
