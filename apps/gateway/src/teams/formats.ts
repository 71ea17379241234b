import { stringify as toYaml } from 'yaml';
import { type Directory, DIRECTORY_FORMATS, type DirectoryFormat, type Team } from '#api';
import { toCsv } from '#api/csv';
import { valuesOf } from '#global-irt';
import { toXml } from '../http/xml.js';

export type DirectoryMediaType = DirectoryFormat['mediaTypes'][number];

export interface Page {
  /** The teams, or the envelope around them. */
  readonly body: Directory;
  readonly teams: readonly Team[];
  readonly columns: readonly string[];
  readonly pretty: boolean;
}

export const WRITERS: Record<DirectoryFormat['name'], (page: Page) => string> = {
  json: ({ body, pretty }) => JSON.stringify(body, undefined, pretty ? 2 : undefined),
  // Without `compat`, older parsers would read Norway's code as false, and text that looks like a date as a date.
  yaml: ({ body }) => toYaml(body, { indent: 2, lineWidth: 80, compat: 'yaml-1.1' }),
  xml: ({ body, pretty }) =>
    toXml(body, {
      root: Array.isArray(body) ? 'teams' : 'response',
      items: { teams: 'team', data: 'team' },
      pretty,
    }),
  csv: ({ teams, columns }) =>
    toCsv(
      columns,
      teams.map((team) => columns.map((column) => valuesOf(team, column).join('\n'))),
    ),
};

/** The format that a path's extension names, or else the first that has one of the accepted media types. */
export function chooseFormat(
  path: string,
  accepted: readonly string[],
): { format: DirectoryFormat['name']; mediaType: DirectoryMediaType } {
  const extension = /\.(\w+)$/.exec(path)?.[1];
  const named = DIRECTORY_FORMATS.find(({ extensions }) => extensions.some((one) => one === extension));
  const offers = (named ? [named] : DIRECTORY_FORMATS).flatMap(({ name, mediaTypes }) =>
    mediaTypes.map((mediaType) => ({ format: name, mediaType })),
  );
  // A browser lists XML after HTML, and has not really asked for it.
  const wanted = accepted[0] === 'text/html' ? [] : accepted;
  return wanted.flatMap((type) => offers.filter(({ mediaType }) => mediaType === type))[0] ?? offers[0]!;
}
