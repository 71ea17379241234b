import { addAbortListener } from 'node:events';
import {
  type CallOptions,
  type ChannelOptions,
  Client as GrpcClient,
  type ClientUnaryCall,
  type ClientWritableStream,
  connectivityState,
  credentials,
  Metadata,
  type ServiceError,
  status,
} from '@grpc/grpc-js';
import { writeAll } from './back-pressure.js';
import { asBytes, MAX_MESSAGE_BYTES, type MethodShape } from './definition.js';
import { type Tls, tlsTo } from './tls.js';

const CHANNEL_OPTIONS: ChannelOptions = {
  'grpc.service_config': JSON.stringify({ loadBalancingConfig: [{ round_robin: {} }] }),
  'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
  // With the default of 64 kB, a chunk takes several round trips, each of which waits for a busy reader.
  'grpc-node.flow_control_window': 1024 * 1024,
  // Services start in any order, so a missing one is looked for again soon.
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 500,
  'grpc.dns_min_time_between_resolutions_ms': 1000,
  'grpc.service_config_disable_resolution': 1,
  // Proxy variables are meant for the outside world.
  'grpc.enable_http_proxy': 0,
  'grpc.enable_channelz': 0,
  // A channel that reconnects must not be handed its old connections.
  'grpc.use_local_subchannel_pool': 1,
};

/** What a caller presents to a service. */
export interface Credentials {
  readonly token?: string;
  /** Unset is plain text. */
  readonly tls?: Tls;
}

export interface Call {
  readonly headers: [Metadata, CallOptions];
  readonly signal: AbortSignal | undefined;
  /** Gives what to throw for a call that failed or was cancelled. */
  readonly explain: (error: CallError) => unknown;
  /** For an upload: the service has begun to read it. */
  readonly onAccepted?: (() => void) | undefined;
}

export interface CallError extends ServiceError {
  /**
   * Set where no handler can have seen the call: it found no replica, or a connection that was being retired
   * turned it away unread.
   */
  readonly delivery?: 'unsent' | 'refused';
}

/** grpc-js tells of HTTP/2's REFUSED_STREAM only in words, and in other words when it interrupts a write. */
const REFUSED_STREAM = /^Stream refused by server$|^Write error: .*\bNGHTTP2_REFUSED_STREAM$/;

export type AnyMethod = MethodShape<unknown>;

/** Calls as promises and async iterables. The public client shares it, so it knows nothing of this process. */
export class Channel {
  private client: GrpcClient;
  private readonly connect: () => GrpcClient;
  private readonly authorization: string | undefined;

  constructor(target: string, { token, tls }: Credentials) {
    this.authorization = token && `Bearer ${token}`;
    const [security, options] = tls ? tlsTo(target, tls) : [credentials.createInsecure(), {}];
    this.connect = () => new GrpcClient(target, security, { ...CHANNEL_OPTIONS, ...options });
    this.client = this.connect();
  }

  call(method: AnyMethod, input: unknown, call: Call): Promise<unknown> | AsyncIterable<unknown> {
    if (this.authorization) call.headers[0].set('authorization', this.authorization);
    if (method.requestStream) return this.upload(method, input as AsyncIterable<unknown>, call);
    return method.responseStream ? this.download(method, input, call) : this.unary(method, input, call);
  }

  /** Sends later calls over new connections, and so only to replicas that greet them. Calls in hand go on. */
  reconnect(): void {
    if (this.client.getChannel().getConnectivityState(false) !== connectivityState.READY) return;
    this.client.close();
    this.client = this.connect();
  }

  close(): void {
    this.client.close();
  }

  private async unary(method: AnyMethod, request: unknown, call: Call): Promise<unknown> {
    const { headers, signal, explain } = call;
    signal?.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<Buffer | undefined>();
    const bytes = coded(method.requestSerialize, request, call);
    const { client } = this;
    const sent: ClientUnaryCall = client.makeUnaryRequest(
      method.path,
      asBytes,
      asBytes,
      bytes,
      ...headers,
      (error, reply) => (error ? reject(explain(withDelivery(error, sent, client))) : resolve(reply)),
    );
    using _ = cancelWith(signal, sent);
    return coded(method.responseDeserialize, (await promise)!, call);
  }

  private async *download(method: AnyMethod, request: unknown, call: Call): AsyncGenerator<unknown> {
    const { headers, signal, explain } = call;
    signal?.throwIfAborted();
    const bytes = coded(method.requestSerialize, request, call);
    const { client } = this;
    const stream = client.makeServerStreamRequest(method.path, asBytes, asBytes, bytes, ...headers);
    // The stream reports its own cancellation as an error, after the reader has left.
    let failure: unknown;
    stream.on('error', (error) => (failure ??= error));
    using _ = cancelWith(signal, stream);
    try {
      for await (const reply of stream) yield coded(method.responseDeserialize, reply as Buffer, call);
    } catch (error) {
      throw error === failure ? explain(withDelivery(error as ServiceError, stream, client)) : error;
    } finally {
      stream.cancel();
    }
  }

  private async upload(method: AnyMethod, requests: AsyncIterable<unknown>, call: Call): Promise<unknown> {
    const { headers, signal, explain } = call;
    signal?.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<Buffer | undefined>();
    const answered = new AbortController();
    const { client } = this;
    const stream: ClientWritableStream<Buffer> = client.makeClientStreamRequest(
      method.path,
      asBytes,
      asBytes,
      ...headers,
      (error, reply) => {
        answered.abort();
        if (error) reject(explain(withDelivery(error, stream, client)));
        else resolve(reply);
      },
    );
    if (call.onAccepted) stream.once('metadata', call.onAccepted);
    using _ = cancelWith(signal, stream);
    writeAll(
      requests,
      (request) => coded(method.requestSerialize, request, call),
      stream,
      answered.signal,
    ).then(
      () => stream.end(),
      (error: unknown) => {
        // The call is cancelled rather than ended, so that half an upload cannot pass for a whole one.
        reject(error);
        stream.cancel();
      },
    );
    return coded(method.responseDeserialize, (await promise)!, call);
  }
}

function withDelivery(error: ServiceError, call: { getPeer(): string }, client: GrpcClient): CallError {
  if (error.code !== status.UNAVAILABLE) return error;
  // A call that was given to a replica has that replica's address as its peer.
  const wasSent = ![client.getChannel().getTarget(), 'unknown'].includes(call.getPeer());
  if (!wasSent) return Object.assign(error, { delivery: 'unsent' as const });
  return REFUSED_STREAM.test(error.details) ? Object.assign(error, { delivery: 'refused' as const }) : error;
}

/** Encodes or decodes a message, and fails as grpc-js would. */
function coded<From, To>(codec: (from: From) => To, message: From, { explain }: Call): To {
  try {
    return codec(message);
  } catch (cause) {
    const details = `a message cannot be encoded or decoded: ${(cause as Error).message}`;
    throw explain(
      Object.assign(new Error(details, { cause }), {
        code: status.INTERNAL,
        details,
        metadata: new Metadata(),
      }),
    );
  }
}

function cancelWith(signal: AbortSignal | undefined, call: { cancel(): void }): Disposable | undefined {
  return signal && addAbortListener(signal, () => call.cancel());
}
