import { z } from 'zod';
import { companySchema } from '#company-file';
import type { CompanyDefinition, Seed } from '#contracts/attribution/v1/companies';
import { Failure } from '#runtime';
import { type JsonObject, legibleJson } from '../input/json.js';
import type { Delivery, Job, Outcome } from './delivery.js';
import { isoSpelling } from './times.js';

const documentSchema = z.strictObject({ companies: z.array(companySchema, { error: 'must be a list' }) });

const refusal = (reason: string): Failure => new Failure('invalid', `no company was changed: ${reason}`);

const countOf = (companies: readonly CompanyDefinition[]): number =>
  companies.reduce((count, { subsidiaries }) => count + 1 + countOf(subsidiaries), 0);

/** Applies a company file whole or not at all, since an entry that was skipped would read as a removal. */
export class CompanyRecords {
  readonly delivery: Delivery = {
    drain: () => Promise.resolve(),
    verify: () => this.verify(),
    finish: () => this.apply(),
  };
  private companies: CompanyDefinition[] = [];

  constructor(private readonly job: Job) {}

  document(raw: JsonObject): void {
    legibleJson(raw);
    const { data, error } = documentSchema.safeParse(raw);
    if (error) {
      const { path, message } = error.issues[0]!;
      throw refusal(`${z.core.toDotPath(path) || 'the file'}: ${message.slice(0, 200)}`);
    }
    this.companies = this.companies.concat(data.companies.map(this.withIsoDates));
    this.job.tally.accepted += countOf(data.companies);
  }

  private readonly withIsoDates = (company: CompanyDefinition): CompanyDefinition => {
    const { dates } = this.job.options;
    const respell = (seed: Seed): Seed => ({
      ...seed,
      startDate: isoSpelling(seed.startDate, dates),
      endDate: isoSpelling(seed.endDate, dates),
    });
    return {
      ...company,
      domains: company.domains.map(respell),
      cidrs: company.cidrs.map(respell),
      subsidiaries: company.subsidiaries.map(this.withIsoDates),
    };
  };

  private verify(): void {
    const { skipped, firstProblem } = this.job.tally;
    if (skipped > 0) throw refusal(`a part of the file cannot be read${firstProblem}`);
    if (this.companies.length === 0) throw new Failure('invalid', 'the file is empty: it has no company');
  }

  private async apply(): Promise<Outcome> {
    const { stores, options, context } = this.job;
    const request = { customer: options.owner.customer, companies: this.companies, onlyNew: false };
    const { added, removed } = await stores.companies.applyCompanies(request, context);
    return { added, retired: removed, source: '' };
  }
}
