export * from './addresses.js';
export type { Period, SeriesTable } from './series-table.js';
export type { Entry, SnapshotKind, SnapshotPart } from './snapshot.js';
export * from './snapshots.js';
export * from './storage/migrations/create-snapshots.js';
export type { JournalEntry } from './changes.js';
export type { PeriodFilter } from './storage/read-past.js';
