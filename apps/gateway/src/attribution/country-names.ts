import { iso31661 } from 'iso-3166';
import { folded } from '#net';

const names = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
const codes = new Map(
  iso31661.flatMap(({ alpha2, name }) =>
    [name, countryName(alpha2) ?? name].map((one) => [folded(one), alpha2] as const),
  ),
);

export function countryName(code: string): string | null {
  return /^[A-Z]{2}$/.test(code) ? (names.of(code) ?? null) : null;
}

/** Gives a country's two-letter code. An unknown name is returned as it is, so that a filter on it matches nothing. */
export function countryCode(name: string): string {
  return codes.get(folded(name)) ?? name;
}
