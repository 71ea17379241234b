import { RecordFilter } from '#contracts/subdomains/v1/records';
import { type Scope, Tlp } from '#contracts/tenancy/v1/tenancy';
import { parseCustomer, recordClasses, recordTypes } from '#net';
import { invalidField, parseEach, timeFrom } from '#runtime';
import { scopeFrom } from '#tenancy';

/** A checked `RecordFilter`, with types and classes as codes. */
export interface Filter extends Readonly<Omit<RecordFilter, 'types' | 'classes'>> {
  readonly types: readonly number[];
  readonly classes: readonly number[];
}

/** Which records a query takes in: those that the caller may see and has asked for. */
export interface Selection {
  readonly scope: Scope;
  readonly filter: Filter;
}

export function selectionFrom(request: {
  scope: Scope | undefined;
  filter: RecordFilter | undefined;
}): Selection {
  const filter = request.filter ?? RecordFilter.create();
  if (filter.tlps.some((tlp) => tlp < Tlp.WHITE || tlp > Tlp.RED))
    throw invalidField('filter.tlps', 'has a value that is not a TLP');
  return {
    scope: scopeFrom(request.scope),
    filter: {
      ...filter,
      types: parseEach('filter.types', filter.types, (text) => recordTypes.parse(text)),
      classes: parseEach('filter.classes', filter.classes, (text) => recordClasses.parse(text)),
      customers: parseEach('filter.customers', filter.customers, parseCustomer),
      since: timeFrom('filter.since', filter.since),
      until: timeFrom('filter.until', filter.until),
    },
  };
}
