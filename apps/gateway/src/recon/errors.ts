import type * as api from '#api';
import type { FailureKind } from '#runtime';
import { QuotaSpent } from '../access/quota.js';
import type { Exchange } from '../http/exchange.js';
import { BadValue, UnknownParameter } from '../http/parameters.js';
import { type ErrorReply, NoRoute, reasonFor, type Refusal } from '../http/refusal.js';

const ERRORS: Record<api.ErrorName, { status: number; description: string; echoesQuery: boolean }> = {
  bad_request: { status: 400, description: 'Request is malformed', echoesQuery: true },
  unauthorized: { status: 401, description: 'A valid API key is required', echoesQuery: false },
  forbidden: { status: 403, description: 'Caller may not make this request', echoesQuery: false },
  empty_result: { status: 404, description: 'Request produced no results', echoesQuery: true },
  no_such_endpoint: { status: 404, description: 'Requested API endpoint does not exist', echoesQuery: false },
  method_not_allowed: {
    status: 405,
    description: 'Request method is not supported by this endpoint',
    echoesQuery: false,
  },
  conflict: { status: 409, description: 'Request conflicts with what is stored', echoesQuery: false },
  request_too_large: { status: 413, description: 'Request is too large', echoesQuery: false },
  rate_limit_exceeded: { status: 429, description: 'API rate limit was exceeded', echoesQuery: false },
  internal_server_error: {
    status: 500,
    description: 'API server failed to process the request',
    echoesQuery: false,
  },
  processing_timeout: { status: 501, description: 'Request processing took too long', echoesQuery: true },
  service_unavailable: {
    status: 503,
    description: 'A service that the request needs is unavailable',
    echoesQuery: false,
  },
};

const NAME_OF_KIND: Record<FailureKind, api.ErrorName> = {
  invalid: 'bad_request',
  expired: 'bad_request',
  // The client has gone, so it never sees this one.
  cancelled: 'bad_request',
  unauthenticated: 'unauthorized',
  forbidden: 'forbidden',
  not_found: 'empty_result',
  conflict: 'conflict',
  too_large: 'request_too_large',
  internal: 'internal_server_error',
  timeout: 'processing_timeout',
  unavailable: 'service_unavailable',
};

export function reconErrorReply(refusal: Refusal, exchange: Exchange): ErrorReply<api.ReconError> {
  const error = renderError(refusal);
  const { status, echoesQuery } = ERRORS[error.error_name];
  return { status, body: { query: echoesQuery ? exchange.query : undefined, error } };
}

/** The `error` of a reply, or of the last line of a stream that failed. */
export function renderError(refusal: Refusal): api.ErrorDetails {
  const name = nameOf(refusal);
  const { description } = ERRORS[name];
  return {
    error_name: name,
    // The published examples use the first spelling, and the published structure the second.
    error_description: description,
    error_desc: description,
    error_reason: reasonFor(refusal),
    error_context: contextOf(refusal),
  };
}

function nameOf(refusal: Refusal): api.ErrorName {
  if (refusal instanceof QuotaSpent) return 'rate_limit_exceeded';
  if (refusal instanceof NoRoute)
    return refusal.allowed.length > 0 ? 'method_not_allowed' : 'no_such_endpoint';
  return NAME_OF_KIND[refusal.kind];
}

function contextOf(refusal: Refusal): api.ErrorDetails['error_context'] {
  if (refusal instanceof QuotaSpent) {
    return { limit: refusal.quota.limit, window: refusal.quota.window, retry_after: refusal.retryAfter };
  }
  if (refusal instanceof UnknownParameter) {
    return { invalid_parameter_name: refusal.parameter, valid_parameter_names: refusal.valid };
  }
  if (refusal instanceof BadValue) {
    return { invalid_parameter_name: refusal.parameter, invalid_parameter_value: refusal.value };
  }
  return undefined;
}
