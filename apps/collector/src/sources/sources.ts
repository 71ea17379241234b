import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type {
  AddSourceRequest,
  EnableSourcesRequest,
  Source,
  SourceRun,
} from '#contracts/collector/v1/sources';
import { formatTime } from '#net';
import { Clock, Failure, invalidField, type RequestContext } from '#runtime';
import { CATALOGUE } from './catalogue.js';
import { checkName, Definitions } from './definitions.js';
import { Scheduler } from './scheduler.js';
import { noSuchSource, SourceList } from './source-list.js';
import { SourceState } from './storage/source.entity.js';
import { SourceRepository } from './storage/source.repository.js';

const POLL_INTERVAL_MS = 200;
// A run that a user asks for waits out a `Retry-After` of up to this long, and is refused during a longer one.
const LONGEST_WAIT_MS = 60_000;
const RECOMMENDED = [...CATALOGUE].filter(([, { recommended }]) => recommended).map(([name]) => name);

/** What an operator can do with sources. This only sets when each is due, and the scheduler runs them. */
@Injectable()
export class Sources {
  constructor(
    private readonly repository: SourceRepository,
    private readonly definitions: Definitions,
    private readonly list: SourceList,
    private readonly scheduler: Scheduler,
    private readonly clock: Clock,
  ) {}

  async add(request: AddSourceRequest, context: RequestContext): Promise<Source> {
    const state = SourceState.unused(checkName('name', request.name));
    state.definition = this.definitions.from(request);
    state.enabled = true;
    this.makeDue(state);
    if (CATALOGUE.has(state.name) || !(await this.repository.insert(state, context))) {
      throw new Failure('conflict', `there is already a source named ${state.name}`);
    }
    return this.list.describe(state);
  }

  async enable(
    { names, recommended, url }: EnableSourcesRequest,
    context: RequestContext,
  ): Promise<Source[]> {
    const states = await this.findAll([...names, ...(recommended ? RECOMMENDED : [])], context);
    if (url && states.length > 1) throw invalidField('url', 'can be given for only one source at a time');
    const replacement = url && this.definitions.checkUrl(url);
    const edit = (state: SourceState): void => {
      if (replacement) Object.assign(state, { url: replacement, notBefore: null });
      if (replacement || !state.enabled) this.makeDue(state);
      state.enabled = true;
    };
    return this.changeAll(states, edit, context);
  }

  async disable(names: readonly string[], context: RequestContext): Promise<Source[]> {
    const edit = (state: SourceState): void => {
      state.enabled = false;
      state.nextRunAt = null;
    };
    return this.changeAll(await this.findAll(names, context), edit, context);
  }

  async remove(name: string, context: RequestContext): Promise<Source> {
    const state = await this.find(checkName('name', name), context);
    await this.repository.delete(name, context);
    return this.list.describe(state);
  }

  async run(name: string, context: RequestContext): Promise<SourceRun> {
    const found = await this.find(checkName('name', name), context);
    const notBefore = found.notBefore?.getTime() ?? 0;
    if (notBefore > this.clock.milliseconds() + LONGEST_WAIT_MS) {
      const time = formatTime(Math.ceil(notBefore / 1000));
      throw new Failure('conflict', `the server of ${name} asked not to be called again before ${time}`);
    }
    const { runs } = await this.change(found, (state) => this.makeDue(state), context);
    await this.scheduler.queueDue(context);
    // Any collector may take the job, so the outcome is read from the source's row.
    for (;;) {
      await sleep(POLL_INTERVAL_MS);
      const state = await this.repository.named(name, context);
      if (state && state.runs > runs) return state.lastRun!;
      if (!state?.nextRunAt)
        throw new Failure('conflict', `${name} was disabled or removed before its run ended`);
    }
  }

  private makeDue(state: SourceState): void {
    state.nextRunAt = new Date(Math.max(this.clock.milliseconds(), state.notBefore?.getTime() ?? 0));
  }

  private async find(name: string, context: RequestContext): Promise<SourceState> {
    const state = (await this.repository.named(name, context)) ?? SourceState.unused(name);
    if (!this.definitions.of(state)) throw noSuchSource(name);
    return state;
  }

  private findAll(names: readonly string[], context: RequestContext): Promise<SourceState[]> {
    if (names.length === 0) throw invalidField('names', 'must name a source');
    const distinct = new Set(names.map((name, index) => checkName(`names[${index}]`, name)));
    return Array.fromAsync(distinct, (name) => this.find(name, context));
  }

  private changeAll(
    states: readonly SourceState[],
    edit: (state: SourceState) => void,
    context: RequestContext,
  ): Promise<Source[]> {
    return Array.fromAsync(states, async (state) =>
      this.list.describe(await this.change(state, edit, context)),
    );
  }

  private async change(
    { name, definition }: SourceState,
    edit: (state: SourceState) => void,
    context: RequestContext,
  ): Promise<SourceState> {
    if (!definition) await this.repository.insert(SourceState.unused(name), context);
    const changed = await this.repository.change(name, edit, context);
    if (!changed) throw noSuchSource(name);
    return changed;
  }
}
