import { Malformed } from './malformed.js';

/** The source of what release 0.1.0 stored, which kept no sources. */
export const EARLIER = 'earlier';

/** The name of a source, a feed or a stream. */
export function parseSourceName(text: string): string {
  if (/^[\w.-]{1,128}$/.test(text)) return text;
  throw new Malformed(text, 'is not a name for a source: use up to 128 letters, digits, ".", "_" and "-"');
}

/** How many of a tool's own sources one record may have. */
export const MAX_TOOL_SOURCES = 64;

/** A name that a tool gives its own source, such as a sensor's ID or a URL. */
export function parseToolSource(text: string): string {
  if (/^\P{Cc}{1,256}$/u.test(text) && text.isWellFormed()) return text;
  throw new Malformed(text, 'is not a name for a source: use one line of up to 256 characters');
}
