import { type CallOptions, Metadata } from '@grpc/grpc-js';
import { isRequestId, type Lineage, type RequestContext, requestIdFrom } from '#runtime';
import { REQUEST_ID_KEY } from './definition.js';

const BATCH_IDS_KEY = 'recon-batch-ids';
const BATCH_SIZE_KEY = 'recon-batch-size';
const FRESH_KEY = 'recon-fresh';
// Even at their longest, this many fit in the 8 KiB of headers that gRPC peers allow.
const MAX_BATCH_IDS = 48;

/** How a request's context travels to the next hop. */
export function headersOf(context: RequestContext): [Metadata, CallOptions] {
  const metadata = new Metadata();
  writeLineage(context, metadata);
  return [metadata, { deadline: context.deadline }];
}

function writeLineage({ requestId, batch, span, fresh }: Lineage, metadata: Metadata): void {
  metadata.set(REQUEST_ID_KEY, requestId);
  if (fresh) metadata.set(FRESH_KEY, 'true');
  if (batch) {
    metadata.set(BATCH_IDS_KEY, batch.ids.slice(0, MAX_BATCH_IDS).join(' '));
    metadata.set(BATCH_SIZE_KEY, String(batch.size));
  }
  if (span) for (const [name, value] of Object.entries(span.headers)) metadata.set(name, value);
}

/** The requests that a call is made for. A call that names none is a request of its own. */
export function lineageIn(metadata: Metadata): Lineage {
  const requestId = requestIdFrom(metadata.get(REQUEST_ID_KEY)[0]);
  const fresh = metadata.get(FRESH_KEY)[0] === 'true';
  const [listed] = metadata.get(BATCH_IDS_KEY);
  if (typeof listed !== 'string') return { requestId, fresh };
  const ids = listed.split(' ', MAX_BATCH_IDS).filter(isRequestId);
  return { requestId, fresh, batch: { ids, size: Number(metadata.get(BATCH_SIZE_KEY)[0]) || ids.length } };
}
