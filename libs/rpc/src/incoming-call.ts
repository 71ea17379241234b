import {
  Metadata,
  type MethodDefinition,
  type sendUnaryData,
  type ServerDuplexStream,
  type ServerUnaryCall,
  status,
} from '@grpc/grpc-js';
import { Failure, log, logFieldsOf, messageOf, OpenRequest, type RequestContext } from '#runtime';
import { writeAll } from './back-pressure.js';
import { CallReport } from './call-report.js';
import { statusOf } from './status.js';

/** grpc-js passes one of four kinds of call; the method's shape says which parts are there. */
export type IncomingCall = ServerDuplexStream<Buffer, Buffer> & ServerUnaryCall<Buffer, Buffer>;
type Method = MethodDefinition<unknown, unknown>;
export type Handler = (input: unknown, context: RequestContext) => Promise<unknown>;

// Giving up a little early lets the caller hear why, rather than only that its own time ran out.
const DEADLINE_MARGIN_MS = 5;

/** Runs one call through its handler, under the caller's deadline, and ends it with a reply or a typed error. */
export async function answer(
  method: Method,
  handler: Handler,
  call: IncomingCall,
  reply: sendUnaryData<unknown>,
): Promise<void> {
  const report = new CallReport(method.path, call.metadata);
  let code = status.OK;
  const request = new OpenRequest(Number(call.getDeadline()) - DEADLINE_MARGIN_MS, report);
  const cancel = (): void => request.cancel();
  call.once('cancelled', cancel);
  // The caller keeps an upload's messages, to send them elsewhere, until it has these headers.
  if (method.requestStream) call.sendMetadata(new Metadata());
  try {
    const output = await handler(
      method.requestStream ? messagesOf(call, method, request) : decoded(call.request, method),
      request,
    );
    if (method.responseStream) {
      await writeAll(output as AsyncIterable<unknown>, method.responseSerialize, call, request.signal);
      call.end();
    } else {
      reply(null, method.responseSerialize(output));
    }
  } catch (error) {
    const failure = Failure.from(request.signal.aborted ? request.signal.reason : error);
    if (failure.kind === 'internal') {
      log.error({ err: failure.cause ?? failure, ...logFieldsOf(request) }, `${method.path} failed`);
    }
    const refusal = statusOf(failure);
    code = refusal.code;
    if (method.responseStream) call.emit('error', refusal);
    else reply(refusal);
  } finally {
    call.off('cancelled', cancel);
    request.close();
    report.finish(code);
  }
}

async function* messagesOf(
  call: IncomingCall,
  method: Method,
  { signal }: RequestContext,
): AsyncGenerator<unknown> {
  // A handler that refuses an upload early must still be able to say why.
  for await (const bytes of call.iterator({ destroyOnReturn: false })) yield decoded(bytes as Buffer, method);
  // grpc-js ends the stream of a cancelled call just as it ends a whole one, and says which only afterwards.
  await new Promise((resolve) => setImmediate(resolve));
  signal.throwIfAborted();
}

function decoded(bytes: Buffer, method: Method): unknown {
  try {
    return method.requestDeserialize(bytes);
  } catch (error) {
    throw new Failure('invalid', `the message cannot be decoded: ${messageOf(error)}`);
  }
}
