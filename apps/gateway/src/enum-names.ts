// The protos' enumerations as every dialect spells them.
import type * as api from '#api';
import { SourceKind } from '#contracts/subdomains/v1/subdomains';
import { type Owner, Tlp } from '#contracts/tenancy/v1/tenancy';

type NameIn<Enum> = Lowercase<Exclude<keyof Enum & string, 'UNSPECIFIED' | 'UNRECOGNIZED'>>;

/** A value's name in lower case. Its type has every name, so a reply's schema that lacks one does not compile. */
export function enumName<Enum extends Record<number, string>>(names: Enum, value: number): NameIn<Enum> {
  return (names[value]?.toLowerCase() ?? 'unknown') as NameIn<Enum>;
}

export function sourceNames(kinds: readonly SourceKind[]): api.SourceKind[] {
  return kinds.map((kind) => enumName(SourceKind, kind));
}

export function tlpName(owner: Owner | undefined): api.Tlp {
  return enumName(Tlp, owner?.tlp ?? Tlp.WHITE);
}
