import { Injectable } from '@nestjs/common';
import type { Source } from '#contracts/collector/v1/sources';
import type { SourceStatus } from '#contracts/status/v1/status';
import { Failure, gauge, type RequestContext, withTimeout } from '#runtime';
import { redactedUrl } from '../outbound/target-guard.js';
import { CATALOGUE } from './catalogue.js';
import { Definitions } from './definitions.js';
import { SourceState } from './storage/source.entity.js';
import { SourceRepository } from './storage/source.repository.js';

const SCRAPE_TIMEOUT_MS = 2000;

/** Describes the sources for users and for metrics. URLs are shown without their credentials and queries. */
@Injectable()
export class SourceList {
  constructor(
    private readonly repository: SourceRepository,
    private readonly definitions: Definitions,
  ) {
    this.measure(
      'last_success_timestamp_seconds',
      'When a run last succeeded.',
      (source) => source.lastSuccessAt,
    );
    this.measure('consecutive_failures', 'Failed runs since the last success.', (source) => source.failures);
    this.measure('interval_seconds', 'The pause between runs.', (source) => source.intervalSeconds);
  }

  async all(context: RequestContext): Promise<Source[]> {
    return (await this.states(context)).map((state) => this.describe(state));
  }

  /** The status of each source that is enabled or has ever run. */
  async statuses(context: RequestContext): Promise<SourceStatus[]> {
    const used = (await this.states(context)).filter(({ enabled, runs }) => enabled || runs > 0);
    return used.map((state) => {
      const { name, enabled, lastSuccessAt, lastErrorAt, lastError } = this.describe(state);
      const asOf = secondsOf(state.asOf) ?? 0;
      return { name, entries: state.entries, asOf, enabled, lastSuccessAt, lastErrorAt, lastError };
    });
  }

  describe(state: SourceState): Source {
    const definition = this.definitions.of(state);
    if (!definition) throw noSuchSource(state.name);
    const builtIn = state.definition ? undefined : CATALOGUE.get(state.name);
    return {
      name: state.name,
      kind: definition.kind,
      url: redactedUrl(new URL(definition.url)),
      builtIn: builtIn !== undefined,
      recommended: builtIn?.recommended ?? false,
      description: builtIn?.description ?? '',
      terms: builtIn?.terms ?? '',
      enabled: state.enabled,
      intervalSeconds: definition.intervalSeconds,
      nextRunAt: secondsOf(state.nextRunAt),
      lastSuccessAt: secondsOf(state.lastSuccessAt),
      lastErrorAt: secondsOf(state.lastErrorAt),
      lastError: state.lastError ?? undefined,
      failures: state.failures,
    };
  }

  private async states(context: RequestContext): Promise<SourceState[]> {
    const states = new Map(CATALOGUE.keys().map((name) => [name, SourceState.unused(name)]));
    for (const state of await this.repository.all(context)) {
      if (this.definitions.of(state)) states.set(state.name, state);
    }
    return [...states.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  private measure(name: string, help: string, read: (source: Source) => number | undefined): void {
    gauge(`source_${name}`, help, ['source'], async (level) => {
      for (const source of await withTimeout(SCRAPE_TIMEOUT_MS, (context) => this.all(context))) {
        if (source.enabled) level.set({ source: source.name }, read(source) ?? 0);
      }
    });
  }
}

export function noSuchSource(name: string): Failure {
  return new Failure('not_found', `there is no source named ${name}`);
}

function secondsOf(time: Date | null): number | undefined {
  return time ? Math.floor(time.getTime() / 1000) : undefined;
}
