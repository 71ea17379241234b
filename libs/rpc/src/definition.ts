import type { RequestContext } from '#runtime';

/** One RPC as ts-proto describes it. */
export interface MethodShape<Request = never, Response = unknown> {
  readonly path: string;
  readonly requestStream: boolean;
  readonly responseStream: boolean;
  readonly requestSerialize: (value: Request) => Buffer;
  readonly responseDeserialize: (bytes: Buffer) => Response;
}

/** A generated `…ServiceService` object. */
export type ServiceShape = Readonly<Record<string, MethodShape>>;

type Input<M extends MethodShape> = M['requestStream'] extends true
  ? AsyncIterable<Parameters<M['requestSerialize']>[0]>
  : Parameters<M['requestSerialize']>[0];

type Reply<M extends MethodShape> = ReturnType<M['responseDeserialize']>;

/** A service seen from its caller. Streams are async iterables, which gives them back-pressure. */
export type Client<S extends ServiceShape> = {
  [Name in keyof S]: (
    input: Input<S[Name]>,
    context: RequestContext,
  ) => S[Name]['responseStream'] extends true ? AsyncIterable<Reply<S[Name]>> : Promise<Reply<S[Name]>>;
};

/** A service seen from the controller that implements it. */
export type Handlers<S extends ServiceShape> = {
  [Name in keyof S]: (
    input: Input<S[Name]>,
    context: RequestContext,
  ) => S[Name]['responseStream'] extends true
    ? AsyncIterable<Reply<S[Name]>>
    : Reply<S[Name]> | Promise<Reply<S[Name]>>;
};

export const REQUEST_ID_KEY = 'x-request-id';
/** The trailer that names the request field at fault. */
export const FIELD_KEY = 'recon-field';
export const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;

/**
 * The codec that grpc-js is given. It reads and writes 16 messages ahead, and holds on to a call's last one
 * long after the call, so it gets bytes, which cost far less to keep than their objects.
 */
export function asBytes(bytes: Buffer): Buffer {
  return bytes;
}
