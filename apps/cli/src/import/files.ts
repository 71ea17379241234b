import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const STANDARD_INPUT = '-';

const NOT_DATA = /^\.|^(?:README|LICEN[CS]E|NOTICE)(?:\.txt)?$|\.md$/i;

/** The path itself or, for a folder, the data files in and below it, in order of name. */
export function filesAt(path: string): string[] {
  if (path === STANDARD_INPUT || isUrl(path) || !statSync(path, { throwIfNoEntry: false })?.isDirectory())
    return [path];
  return readdirSync(path)
    .filter((name) => !NOT_DATA.test(name))
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]*:\/\//i.test(path);
}

/** A path as it is printed. A URL loses its credentials and query, which may be secrets. */
export function shownPath(path: string): string {
  if (!isUrl(path)) return path;
  const url = URL.parse(path);
  return url ? `${url.protocol}//${url.host}${url.pathname}` : 'the URL';
}
