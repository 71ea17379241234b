import { type DirectoryPage, MAX_PROBLEMS } from '#formats';
import { Failure } from '#runtime';
import type { Fetched } from './definition.js';

const PAGE_SIZE = 100;
const MAX_PAGES = 1000;

export interface FetchedPage extends Fetched {
  readonly page?: DirectoryPage | undefined;
}

/**
 * Imports the pages that follow the first page of a team directory. If the server gives no total, more pages are
 * requested only for a URL that is known to be `paged`, until one has no new team.
 */
export async function withLaterPages(
  { page, ...first }: FetchedPage,
  { url, paged = false }: { url: string; paged?: boolean },
  fetchPage: (url: string) => Promise<FetchedPage>,
): Promise<Fetched> {
  if (!page || !first.report) return first;
  const report = { ...first.report };
  const next = new URL(url);
  const seen = new Set(page.teams);
  let offset = (Number(next.searchParams.get('offset')) || 0) + page.teams.length;
  let total = totalOf(page);
  const hasMore = (): boolean => !report.truncated && (total === undefined ? paged : offset < total);
  if (!hasMore()) return first;

  if (!next.searchParams.has('limit')) next.searchParams.set('limit', String(PAGE_SIZE));
  for (let pages = 1; hasMore(); pages++) {
    if (pages === MAX_PAGES) throw new Failure('invalid', `the directory has more than ${MAX_PAGES} pages`);
    next.searchParams.set('offset', String(offset));
    const later = await fetchPage(next.href);
    const teams = later.page?.teams ?? [];
    const { accepted, added, skipped, problems, warnings, truncated } = later.report!;
    total = totalOf(later.page) ?? total;
    if (!truncated && teams.every((team) => seen.has(team))) {
      if (total === undefined || offset >= total) break;
      const cause = teams.length > 0 ? 'it ignores "offset"' : 'its next page is empty';
      throw new Failure('invalid', `the directory gave only ${offset} of its ${total} teams: ${cause}`);
    }
    for (const team of teams) seen.add(team);
    offset += teams.length;
    report.accepted += accepted;
    report.added += added;
    report.skipped += skipped;
    report.problems = [
      ...report.problems,
      ...problems.map(({ line, reason }) => ({ line, reason: `page ${pages + 1}: ${reason}` })),
    ].slice(-MAX_PROBLEMS);
    if (report.warnings.length === 0) report.warnings = warnings;
    report.truncated = truncated;
  }
  // Validators are dropped, because later pages may change while the first does not.
  return { ...first, report, validators: undefined };
}

function totalOf(page: DirectoryPage | undefined): number | undefined {
  return /^\d+$/.test(page?.total ?? '') ? Number(page!.total) : undefined;
}
