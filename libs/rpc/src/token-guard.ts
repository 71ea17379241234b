import { hash, timingSafeEqual } from 'node:crypto';
import { type Metadata, ServerInterceptingCall, type ServerInterceptor, status } from '@grpc/grpc-js';
import { CallReport } from './call-report.js';

// An orchestrator's probes cannot carry a token. A gateway's do, and it is not ready if that is wrong.
const OPEN_PATHS = '/grpc.health.v1.Health/';

/** Refuses a call without one of the tokens, before any of its messages is read. */
export function tokenGuard(tokens: readonly string[]): ServerInterceptor {
  const accepted = tokens.map(digestOf);

  function complaintAbout(metadata: Metadata): string | undefined {
    const token = /^Bearer +(\S+)$/i.exec(String(metadata.get('authorization')[0]))?.[1];
    if (token === undefined) return 'a service token is required, as "authorization: Bearer TOKEN"';
    const presented = digestOf(token);
    return accepted.some((digest) => timingSafeEqual(digest, presented))
      ? undefined
      : 'the service token is wrong';
  }

  return ({ path }, call) =>
    new ServerInterceptingCall(call, {
      start: (begin) =>
        begin({
          onReceiveMetadata: (metadata, admit) => {
            const isOpen = path.startsWith(OPEN_PATHS) && metadata.get('authorization').length === 0;
            const details = isOpen ? undefined : complaintAbout(metadata);
            if (details === undefined) return admit(metadata);
            new CallReport(path, metadata).finish(status.UNAUTHENTICATED);
            call.sendStatus({ code: status.UNAUTHENTICATED, details });
          },
        }),
    });
}

/** Digests are of one length, so comparing them tells nothing of a token's. */
function digestOf(token: string): Buffer {
  return hash('sha256', token, 'buffer');
}
