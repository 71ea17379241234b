import { DatabaseSync } from 'node:sqlite';

// SQLite is the only way to take a kernel file lock from Node. The kernel releases such a lock when its process dies,
// so a lock is never stale.
const SQLITE_BUSY = 5;
/** This is longer than `isLocked` holds the file, so a check by another command does not make `takeLock` fail. */
const BUSY_TIMEOUT_MS = 500;

export interface Lock {
  close(): void;
}

/** Undefined where another process holds the lock. */
export function takeLock(path: string): Lock | undefined {
  const file = new DatabaseSync(path, { timeout: BUSY_TIMEOUT_MS });
  if (!isBusy(file, 'PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE')) return file;
  file.close();
  return undefined;
}

export function isLocked(path: string): boolean {
  const file = new DatabaseSync(path, { readOnly: true });
  try {
    return isBusy(file, 'PRAGMA schema_version');
  } finally {
    file.close();
  }
}

function isBusy(file: DatabaseSync, sql: string): boolean {
  try {
    file.exec(sql);
    return false;
  } catch (error) {
    if ((error as { errcode?: number }).errcode === SQLITE_BUSY) return true;
    throw error;
  }
}
