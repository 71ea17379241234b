import { z } from 'zod';
import { companySchema } from '#company-file';
import type { ApplyCompaniesRequest, CompanyDefinition, Seed } from '#contracts/attribution/v1/companies';
import { Failure } from '#runtime';
import { type JsonObject, stringifyDecoded } from '../input/json.js';
import { toIsoDate } from '../values/dates.js';
import { Batcher, type RecordSink } from './batcher.js';
import type { FileState } from './file-state.js';

const documentSchema = z.strictObject({ companies: z.array(companySchema, { error: 'must be a list' }) });

const refusal = (reason: string): Failure => new Failure('invalid', `no company was changed: ${reason}`);

const countOf = (companies: readonly CompanyDefinition[]): number =>
  companies.reduce((count, { subsidiaries }) => count + 1 + countOf(subsidiaries), 0);

/**
 * Collects a company file, which is applied whole or not at all: a company that was skipped would be taken as
 * removed.
 */
export class CompanySink implements RecordSink<ApplyCompaniesRequest> {
  // With no limits, the whole file is one batch.
  readonly batcher = new Batcher({
    empty: (): CompanyDefinition[] => [],
    pack: (companies) => [{ customer: this.file.options.owner.customer, companies, onlyNew: false }],
  });

  constructor(private readonly file: FileState) {}

  document(raw: JsonObject): void {
    stringifyDecoded(raw);
    const { data, error } = documentSchema.safeParse(raw);
    if (error) {
      const { path, message } = error.issues[0]!;
      throw refusal(`${z.core.toDotPath(path) || 'the file'}: ${message.slice(0, 200)}`);
    }
    for (const company of data.companies.map(this.withIsoDates)) this.batcher.next().push(company);
    this.file.tally.accepted += countOf(data.companies);
  }

  verify(): void {
    const { accepted, skipped, firstProblem } = this.file.tally;
    if (skipped > 0) throw refusal(`a part of the file cannot be read${firstProblem}`);
    if (accepted === 0) throw new Failure('invalid', 'the file is empty: it has no company');
  }

  private readonly withIsoDates = (company: CompanyDefinition): CompanyDefinition => {
    const { dates } = this.file.options;
    const respell = (seed: Seed): Seed => ({
      ...seed,
      startDate: toIsoDate(seed.startDate, dates),
      endDate: toIsoDate(seed.endDate, dates),
    });
    return {
      ...company,
      domains: company.domains.map(respell),
      cidrs: company.cidrs.map(respell),
      subsidiaries: company.subsidiaries.map(this.withIsoDates),
    };
  };
}
