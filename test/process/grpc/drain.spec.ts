import { once } from 'node:events';
import { connect } from 'recon/client';
import { createDatabase } from '#test/database';
import { startService } from '#test/processes';
import { eventually } from '#test/waiting';
import { healthAt, reflectionAt } from './standard-clients.js';

it('drains on SIGTERM: tells watchers, refuses new calls, finishes those in hand, and exits', async () => {
  const database = await createDatabase();
  // Longer than the test may last, so that only a finished drain can end the process.
  const service = await startService('reputation', {
    DATABASE_URL: database.url,
    RECON_DRAIN_TIMEOUT_MS: '600000',
  });
  const reputation = connect('reputation', { address: service.address });
  const [health, reflection] = [healthAt(service.address), reflectionAt(service.address)];
  try {
    const watched = ['', 'recon.reputation.v1.ReputationService'].map((name) => {
      const heard: unknown[] = [];
      health
        .watch({ service: name })
        .on('data', ({ status }: any) => heard.push(status))
        .on('error', ({ details }: any) => heard.push(details));
      return heard;
    });
    const browsing = reflection.serverReflectionInfo().on('error', () => {});
    browsing.write({ listServices: '*' });
    await once(browsing, 'data');

    const rest = Promise.withResolvers<void>();
    async function* feed() {
      yield { entries: [{ prefix: '192.0.2.0/24' }] };
      await rest.promise;
      yield { snapshot: { source: 'in-hand', at: 1_700_000_000 } };
    }
    const inHand = reputation.loadFeed(feed());
    // Calls share a connection, so this one's reply shows that the upload has arrived.
    await reputation.getStatus({});
    await eventually(() => expect(watched).toEqual([['SERVING'], ['SERVING']]));

    service.signal('SIGTERM');
    const story = ['SERVING', 'NOT_SERVING', 'the service is shutting down'];
    await eventually(() => expect(watched).toEqual([story, story]), 10_000);
    await eventually(
      () => expect(reputation.getStatus({})).rejects.toMatchObject({ code: 'UNAVAILABLE' }),
      10_000,
    );
    expect(service.hasExited()).toBe(false);

    rest.resolve();
    expect(await inHand).toMatchObject({ outcome: { added: 1 } });
    expect(await service.exited).toBe(0);
  } finally {
    for (const client of [reputation, health, reflection]) client.close();
    await service.stop('SIGKILL');
    await database.drop();
  }
});
