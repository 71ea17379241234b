// SQLSTATE classes: connection exception, insufficient resources, and the server shutting down or starting up.
const UNAVAILABLE_STATE = /^(?:08|53|57P0)/;
const NETWORK_CODE = /^(?:E(?:CONN\w+|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN|NOENT))$/;
// pg gives these no code.
const LOST_CONNECTION = /Connection terminated|timeout exceeded when trying to connect|not queryable/;

/** Whether an error means that the database is away, rather than that the statement was wrong. */
export function isOutage(error: unknown): boolean {
  const { code = '', message = '' } = (error ?? {}) as { code?: string; message?: string };
  return UNAVAILABLE_STATE.test(code) || NETWORK_CODE.test(code) || LOST_CONNECTION.test(message);
}

/** Whether a replica stopped a statement that stood in the way of its replay. */
export function isRecoveryConflict(error: unknown): boolean {
  const { code } = (error ?? {}) as { code?: string };
  return code === '40001' || code === '40P01';
}

/** Whether a statement broke a constraint, such as a unique key. */
export function violatesConstraint(error: unknown): boolean {
  const { code } = (error ?? {}) as { code?: unknown };
  return typeof code === 'string' && code.startsWith('23');
}
