import { randomInt } from 'node:crypto';
import { Failure, integerSetting, type RequestContext, withTimeout } from '#runtime';

/**
 * Notices a replica that has stopped answering, on a channel that is in use. The keepalive of grpc-js will not
 * do: it drops the calls in hand when it trips, and it trips on every connection that is closing gracefully.
 */
export class Keepalive {
  private readonly timeoutMs = integerSetting('RECON_GRPC_KEEPALIVE_MS', 5000, 100);
  private dueAt = Date.now() + this.timeoutMs;

  constructor(
    private readonly probe: (context: RequestContext) => Promise<unknown>,
    private readonly onSilence: () => void,
  ) {}

  noteCall(): void {
    if (Date.now() < this.dueAt) return;
    this.dueAt = Infinity;
    void this.probeReplicas().finally(() => (this.dueAt = Date.now() + this.timeoutMs));
  }

  private async probeReplicas(): Promise<void> {
    // Calls go to the replicas in turn, and a fixed number of probes could pass over the same one each time.
    const length = randomInt(4, 9);
    const probes = await withTimeout(this.timeoutMs, (context) =>
      Promise.allSettled(Array.from({ length }, () => this.probe(context))),
    );
    if (probes.some((probe) => probe.status === 'rejected' && Failure.from(probe.reason).kind === 'timeout'))
      this.onSilence();
  }
}
