import { gateway, statusOf } from '../../api/client.js';
import { type Query, useQuery } from '../../api/use-query.js';
import { type Name, nameFrom } from './names.js';

const REDRAW_MS = 500;

/** The domain and every name below it, with their histories: one request however many there are. */
export function useNames(domain: string): Query<{ names: Name[]; partial?: string[] }> {
  return useQuery(`names ${domain}`, async (signal, show) => {
    const names: Name[] = [];
    let shownAt = 0;
    const stream = gateway().stream('POST /v1/subdomains/{domain}', {
      path: { domain },
      query: { include_apex: true },
      body: { 'ip.history': true },
      signal,
    });
    try {
      for await (const records of stream.batches()) {
        for (const record of records) names.push(nameFrom(record));
        if (Date.now() - shownAt < REDRAW_MS) continue;
        shownAt = Date.now();
        show({ names: [...names] });
      }
      return { names, partial: stream.meta.partial };
    } catch (error) {
      if (statusOf(error) === 404) return { names };
      if (names.length > 0) show({ names });
      throw error;
    }
  });
}
