import { z } from 'zod';
import type { CompanyDefinition, Seed } from '#contracts/attribution/v1/companies';
import { attempt, parseAsNumber } from '#net';

const text = z.union([z.string(), z.number()], { error: 'must be text' }).transform(String);
const optionalText = text.nullish().transform((value) => value ?? '');

/** A list that may be left out. A single item may be written without brackets. */
function list<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess((value) => [value ?? []].flat(), z.array(item)).prefault([]);
}

/** A domain or a prefix, written either as text or as an object with dates and tags. */
function seed(key: 'domain' | 'cidr'): z.ZodType<Seed> {
  const fields = { start_date: optionalText, end_date: optionalText, tags: list(text) };
  const inFull = z.strictObject({ ...fields, [key as 'domain']: text });
  return z
    .preprocess((value) => (typeof value === 'object' ? value : { [key]: value }), inFull)
    .transform((given) => ({
      value: given[key as 'domain'],
      startDate: given.start_date,
      endDate: given.end_date,
      tags: given.tags,
    }));
}

const asNumber = text
  .transform((value) => attempt(parseAsNumber, value))
  .pipe(z.number({ error: 'must be an AS number' }));

export const companyFields = z.strictObject({
  guid: optionalText,
  name: text,
  industry: optionalText,
  domains: list(seed('domain')),
  cidrs: list(seed('cidr')),
  asns: list(asNumber),
  registry_names: list(text),
  subsidiaries: list(z.lazy(() => companySchema)),
});

/** Reads one company from a company file or an HTTP body. The attribution service checks the values. */
export const companySchema: z.ZodType<CompanyDefinition> = companyFields
  .transform(({ registry_names, ...company }) => ({ ...company, registryNames: registry_names }))
  .meta({ id: 'CompanyInput' });
