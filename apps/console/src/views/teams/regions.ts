import { iso31661 } from 'iso-3166/1.js';
import type { Choices } from '../../ui/filters.js';

const NAMES = new Intl.DisplayNames('en', { type: 'region' });

export const COUNTRIES: Choices = Object.fromEntries(
  iso31661
    .map(({ alpha2, name }) => [alpha2, NAMES.of(alpha2) ?? name] as const)
    .sort(([, a], [, b]) => a.localeCompare(b, 'en')),
);

/** UN M49's regions, each followed by its parts. */
export const REGIONS: Choices = Object.fromEntries(
  [
    ['Africa', 'Northern Africa', 'Sub-Saharan Africa'],
    ['Americas', 'Northern America', 'Central America', 'Caribbean', 'South America'],
    ['Asia', 'Central Asia', 'Eastern Asia', 'South-eastern Asia', 'Southern Asia', 'Western Asia'],
    ['Europe', 'Eastern Europe', 'Northern Europe', 'Southern Europe', 'Western Europe'],
    ['Oceania'],
  ].flatMap((names) => names.map((name, index) => [name, index > 0 ? `\u2003${name}` : name])),
);
