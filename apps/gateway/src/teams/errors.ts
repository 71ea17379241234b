import { STATUS_CODES } from 'node:http';
import type * as api from '#api';
import type { Exchange } from '../http/exchange.js';
import { BadValue } from '../http/parameters.js';
import { type ErrorReply, standardStatusOf, reasonFor, type Refusal } from '../http/refusal.js';

export const VERSION = '1.0';

/** Scripts in any page may read the directory. That is safe because keys are sent in headers and never as cookies. */
export const CORS_HEADERS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Expose-Headers': 'X-Total-Count, X-Version, Retry-After, RateLimit, RateLimit-Policy',
};

export function renderStatus(status: number): api.DirectoryStatus {
  return { status: STATUS_CODES[status]!, status_code: status, 'status-code': status, version: VERSION };
}

export function teamsErrorReply(refusal: Refusal, { reply }: Exchange): ErrorReply<api.TeamsError> {
  reply.headers(CORS_HEADERS);
  const status = standardStatusOf(refusal);
  const parameter =
    refusal instanceof BadValue ? refusal.parameter : 'field' in refusal ? refusal.field : undefined;
  return { status, body: { ...renderStatus(status), message: reasonFor(refusal), parameter } };
}
