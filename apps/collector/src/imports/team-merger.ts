import { type MergeResponse, SearchRequest } from '#contracts/teams/v1/teams';
import type { TeamUpdate } from '#formats';
import { ASNS, fromWire, NETWORKS, type Properties, toWire, valuesOf } from '#global-irt';
import type { RequestContext } from '#runtime';
import type { Stores } from '../stores.js';

const SEARCH_PAGE = 500;

/** Merges one import's teams into the directory. A partial team keeps the networks that are already stored for it. */
export class TeamMerger {
  /** The stored teams of each source, by handle. A source is fetched once, when its first partial team arrives. */
  private readonly storedBySource = new Map<string, Map<string, Properties>>();

  constructor(
    private readonly store: Stores['teams'],
    private readonly context: RequestContext,
  ) {}

  async merge(updates: readonly TeamUpdate[]): Promise<MergeResponse> {
    const teams = await Array.fromAsync(updates, async ({ id, properties, partial }) => ({
      id,
      properties: toWire(partial ? await this.withStoredNetworks(properties) : properties),
    }));
    return this.store.merge({ teams }, this.context);
  }

  private async withStoredNetworks(properties: Properties): Promise<Properties> {
    const teams = await this.storedTeams(valuesOf(properties, 'source-name').join());
    const stored = teams.get(handleOf(properties)) ?? {};
    const whole = { ...properties };
    for (const name of [NETWORKS, ASNS]) {
      const values = new Set([...valuesOf(stored, name), ...valuesOf(properties, name)]);
      if (values.size > 0) whole[name] = [...values];
    }
    return whole;
  }

  private async storedTeams(source: string): Promise<Map<string, Properties>> {
    let stored = this.storedBySource.get(source);
    if (stored) return stored;
    stored = new Map<string, Properties>();
    this.storedBySource.set(source, stored);
    const filters = toWire({ 'source-name': source });
    for (let offset = 0; ; offset += SEARCH_PAGE) {
      const request = SearchRequest.create({ filters, offset, limit: SEARCH_PAGE });
      const { teams } = await this.store.search(request, this.context);
      for (const team of teams.map(({ properties }) => fromWire(properties)))
        stored.set(handleOf(team), team);
      if (teams.length < SEARCH_PAGE) return stored;
    }
  }
}

function handleOf(properties: Properties): string {
  return valuesOf(properties, 'short-team-name').join().toUpperCase();
}
