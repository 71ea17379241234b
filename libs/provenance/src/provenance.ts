import type { Provenance } from '#contracts/provenance/v1/provenance';
import { parseSourceName } from '#net';
import { parseField, timeFrom } from '#runtime';

/** The source of the teams and companies that an admin makes by hand. */
export const MANUAL = 'manual';

/** Checks the provenance of a write, and fills in its source. */
export function provenanceFrom(given: Provenance | undefined, defaultSource = 'grpc'): Provenance {
  const { source = '', importId = '', undoUntil = 0, dryRun = false } = given ?? {};
  return {
    source: parseField('provenance.source', parseSourceName, source || defaultSource),
    importId: importId && parseField('provenance.import_id', parseSourceName, importId),
    undoUntil: timeFrom('provenance.undo_until', undoUntil),
    dryRun,
  };
}
