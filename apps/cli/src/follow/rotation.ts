import { readdirSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { type Cursor, LogFile } from './log-file.js';

const STAMP = /^[._-]\d[\d._:T-]*$/;

/** The file that the cursor is in: the same inode under any name, or else a copy. */
export function fileHolding(path: string, cursor: Cursor): LogFile | undefined {
  const files = [
    path,
    ...siblingsOf(path).filter((other) => isRotated(path, other) || inodeOf(other) === cursor.inode),
  ].flatMap((candidate) => LogFile.open(candidate) ?? []);
  const holding = files.filter((file) => file.holds(cursor)).toSorted((a, b) => a.modifiedMs - b.modifiedMs);
  // Several may start alike. The copy is the first that was written after the cursor was.
  const found =
    holding.find(({ inode }) => inode === cursor.inode) ??
    holding.find(({ modifiedMs }) => modifiedMs > cursor.modifiedMs) ??
    holding.find(({ modifiedMs }) => modifiedMs === cursor.modifiedMs);
  for (const file of files) if (file !== found) file.close();
  return found;
}

/** The file that was written next after a rotated one. An empty live file does not count, since the writer may still be using the old one. */
export function successorOf(path: string, file: LogFile): string | undefined {
  if (inodeOf(path) === file.inode) return undefined;
  const [rotated] = siblingsOf(path)
    .filter((other) => isRotated(path, other) && inodeOf(other) !== file.inode)
    .map((other) => ({ other, at: statSync(other, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .filter(({ at }) => at > file.modifiedMs)
    .toSorted((a, b) => a.at - b.at);
  return rotated?.other ?? (statSync(path, { throwIfNoEntry: false })?.size ? path : undefined);
}

function siblingsOf(path: string): string[] {
  const { dir, base } = parse(path);
  return readdirSync(dir, { withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name !== base)
    .map(({ name }) => join(dir, name));
}

/** Such as dns.log.1, dns.log-20240301 or dns.2024-03-01-12-00-00.log for dns.log. */
function isRotated(path: string, other: string): boolean {
  const { base, name, ext } = parse(path);
  const candidate = parse(other);
  if (candidate.base.startsWith(base)) return STAMP.test(candidate.base.slice(base.length));
  return (
    candidate.ext === ext && candidate.name.startsWith(name) && STAMP.test(candidate.name.slice(name.length))
  );
}

function inodeOf(path: string): string | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino.toString();
}
