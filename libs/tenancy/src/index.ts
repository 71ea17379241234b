import { type Owner, type Scope, Tlp } from '#contracts/tenancy/v1/tenancy';
import { Malformed, parseCustomer } from '#net';
import { invalidField, parseField } from '#runtime';

export const PUBLIC: Readonly<Owner> = { customer: '', tlp: Tlp.WHITE };

const TLP_BY_WORD = new Map([
  ['white', Tlp.WHITE],
  // TLP 2.0's name for white.
  ['clear', Tlp.WHITE],
  ['green', Tlp.GREEN],
  ['amber', Tlp.AMBER],
  ['red', Tlp.RED],
]);

export function parseTlp(text: string): Tlp {
  const tlp = TLP_BY_WORD.get(text.toLowerCase());
  if (tlp === undefined) throw new Malformed(text, 'is not a TLP: use white, green, amber or red');
  return tlp;
}

/** Checks an owner and fills in its defaults. */
export function ownerFrom(owner: Owner | undefined): Owner {
  const customer = owner?.customer ? parseField('owner.customer', parseCustomer, owner.customer) : '';
  const tlp = owner?.tlp || (customer ? Tlp.AMBER : Tlp.WHITE);
  if (tlp < Tlp.WHITE || tlp > Tlp.RED) throw invalidField('owner.tlp', `${tlp} is not a TLP`);
  return { customer, tlp };
}

/** Checks a scope. With none, a call sees white records only. */
export function scopeFrom(scope: Scope | undefined): Scope {
  const customer = scope?.customer ? parseField('scope.customer', parseCustomer, scope.customer) : '';
  return { customer, everything: scope?.everything ?? false };
}

/** The owner as a caller may know it: anonymous for another customer's white record, undefined for a hidden one. */
export function ownerSeenFrom(scope: Scope, owner: Owner): Owner | undefined {
  if (scope.everything || (scope.customer !== '' && scope.customer === owner.customer)) return owner;
  return owner.tlp === Tlp.WHITE ? PUBLIC : undefined;
}
