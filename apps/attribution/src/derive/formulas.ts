// Recon's own formulas, as docs/attribution.md states them. They do not try to reproduce any other product's scores.

export const IMPORTANCE_CATEGORIES = ['none', 'low', 'medium', 'high', 'critical'];

/** The severity of a finding, by the word that a vulnerability scanner gave it. */
export const SCANNER_SEVERITIES = new Map(
  Object.entries({ unknown: 1, info: 1, low: 3, medium: 5, high: 8, critical: 10 }),
);

/** First labels of names through which people or programs usually reach a company. */
const ENTRY_POINT = /^(?:www|mail|smtp|mx|vpn|remote|login|sso|auth|api|portal|ns)\d*\./;

export interface ImportanceFactors {
  /** The name, or empty for an address. */
  readonly name: string;
  /** True for one of the company's own domains, and false for a name below one. */
  readonly isDomain: boolean;
  /** True if it has an address that does not come from a wildcard record. */
  readonly resolves: boolean;
  readonly hasService: boolean;
}

export function importanceOf({ name, isDomain, resolves, hasService }: ImportanceFactors): number {
  const thousandths =
    1 +
    9 * Number(resolves) +
    100 * Number(hasService) +
    200 * Number(resolves && ENTRY_POINT.test(name)) +
    500 * Number(isDomain);
  return thousandths / 1000;
}

export function importanceCategoryOf(importance: number): string {
  if (importance >= 0.5) return 'critical';
  if (importance >= 0.075) return 'high';
  return importance >= 0.005 ? 'medium' : 'low';
}

export function severityCategoryOf(severity: number): string {
  if (severity >= 9) return 'severe';
  if (severity >= 7) return 'material';
  return severity >= 4 ? 'moderate' : 'minor';
}

/** The rating is 900 with no findings, and falls towards 250. A company with more assets falls more slowly. */
export function ratingOf(severities: readonly number[], assets: number): number {
  const penalty =
    severities.reduce((sum, severity) => sum + severity ** 2, 0) / (100 * Math.sqrt(Math.max(assets, 1)));
  return 10 * Math.floor((250 + 650 / (1 + penalty)) / 10);
}
