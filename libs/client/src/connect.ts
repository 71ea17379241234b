import { Metadata } from '@grpc/grpc-js';
import * as status from '#contracts/status/v1/status';
import { type AnyMethod, type Call, Channel, type Credentials } from '#rpc/channel';
import { REQUEST_ID_KEY } from '#rpc/definition';
import { declarationOf } from '#rpc/descriptors';
import type { CallOptions, Client, ServiceName } from './client.js';
import { RpcError } from './rpc-error.js';
import * as services from './services.js';

export interface ConnectOptions extends Credentials {
  /** `host:port`, or any other gRPC target. */
  readonly address: string;
}

type Contract = Readonly<Record<string, unknown>>;

const CONTRACTS = new Map<string, Contract>(Object.entries(services));

interface MessageType {
  fromPartial(fields: unknown): unknown;
}

/** A client of one service. It connects at its first call, and again whenever it must: make one and keep it. */
export function connect<Name extends ServiceName>(service: Name, options: ConnectOptions): Client<Name> {
  const contract = CONTRACTS.get(service);
  if (!contract) {
    throw new TypeError(`"${service}" is not a service: use one of ${Object.keys(services).join(', ')}`);
  }
  const channel = new Channel(options.address, options);
  const methods = [contract, status]
    .flatMap(rpcsOf)
    .map(([name, method]) => [
      name,
      (input: unknown, call: CallOptions = {}) => channel.call(method, input, callWith(call)),
    ]);
  return { ...Object.fromEntries(methods), close: () => channel.close() } as Client<Name>;
}

function rpcsOf(contract: Contract): [string, AnyMethod][] {
  return Object.keys(contract)
    .filter((name) => name.endsWith('ServiceService'))
    .flatMap((name) => Object.entries(contract[name] as Record<string, AnyMethod>))
    .map(([name, method]) => [name, takingPartials(method, contract)]);
}

function takingPartials(method: AnyMethod, contract: Contract): AnyMethod {
  const request = contract[declarationOf(method.path)!.request] as MessageType;
  return { ...method, requestSerialize: (fields) => method.requestSerialize(request.fromPartial(fields)) };
}

function callWith({ deadline = Infinity, signal, requestId }: CallOptions): Call {
  const metadata = new Metadata();
  if (requestId !== undefined) metadata.set(REQUEST_ID_KEY, requestId);
  return {
    headers: [metadata, { deadline }],
    signal,
    explain: (error): unknown => (signal?.aborted ? signal.reason : new RpcError(error)),
  };
}
