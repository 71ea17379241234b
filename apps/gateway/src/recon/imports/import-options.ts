import type { ImportQuery } from '#api';
import { type CamelCase, camelCase, IMPORT_OPTIONS, type ImportOptionName } from '#api/import-options';
import { ImportOptions } from '#contracts/collector/v1/collector';
import { Tlp } from '#contracts/tenancy/v1/tenancy';
import { type Caller, customerFor, requesterOf } from '../../access/caller.js';

/** The options that go to the collector as they are. The other two make up its `owner`. */
type PlainName = Exclude<ImportOptionName, 'customer' | 'tlp'>;

type PlainOptions = { [Name in PlainName as CamelCase<Name>]: ImportQuery[Name] };

const PLAIN_NAMES = Object.keys(IMPORT_OPTIONS).filter(
  (name): name is PlainName => name !== 'customer' && name !== 'tlp',
);

/** A key that is bound to a customer imports only as that customer, and so nothing that all customers share. */
export function importOptionsOf(given: Partial<ImportQuery>, caller: Caller): ImportOptions {
  const entries = PLAIN_NAMES.map((name) => [camelCase(name), given[name]]);
  // This line does not compile unless the proto has a field of the right type for every option.
  const plain: Pick<ImportOptions, keyof PlainOptions> = Object.fromEntries(entries) as PlainOptions;
  const customer = customerFor(caller, given.customer);
  const { tlp = Tlp.UNSPECIFIED } = given;
  // A field that an import's kind does not take keeps the proto's default.
  return ImportOptions.create({
    ...plain,
    owner: customer === '' && tlp === Tlp.UNSPECIFIED ? undefined : { customer, tlp },
    dnsOnly: caller.customer !== '',
    requester: requesterOf(caller),
  });
}
