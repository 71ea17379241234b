import { freePorts } from '#test/ports';
import { describeWithRedis, startRedis } from '#test/servers';
import { eventually, unhurried } from '#test/waiting';
import { LIFETIME } from '../../../apps/ratelimit/src/admission/allowance.js';
import { RedisCounters } from '../../../apps/ratelimit/src/storage/redis-counters.js';

describeWithRedis('counters in Redis', () => {
  it('are unavailable while the server is away, from the start or later, and heal by themselves', async () => {
    const port = await freePorts();
    const counters = await RedisCounters.open(`redis://127.0.0.1:${port}`);
    const charge = () =>
      counters.charge([{ subject: 'a', hits: 5, limits: [{ seconds: LIFETIME, hits: 3 }] }], unhurried());
    try {
      for (let round = 0; round < 2; round++) {
        await expect(charge()).rejects.toMatchObject({ kind: 'unavailable' });
        const server = await startRedis(port);
        expect(await eventually(charge).finally(() => server.stop('SIGKILL'))).toEqual([
          { granted: 3, windows: [{ used: 3, resetMs: LIFETIME * 1000 }] },
        ]);
      }
    } finally {
      counters.onApplicationShutdown();
    }
  });
});
