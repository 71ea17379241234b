// The directory of response teams in Global IRT's dialect, and the routes by which the operator edits it.
import { z } from 'zod';
import {
  DATA_V1_PROPERTIES,
  isListProperty,
  parseCountryCode,
  type Properties,
  STANDARD_PROPERTIES,
} from '#global-irt';
import { envelope } from '../envelope.js';
import * as parameter from '../parameters.js';
import type { RouteTable } from '../route.js';
import { integer, json, text, texts, textual, whereKnown } from '../values.js';

/** A team's properties by name. A repository may add its own, so no type can list them all. */
export type Team = Properties;
export type TeamWithId = Team & { readonly id: string };

const teamFields = z
  .object(
    whereKnown(
      Object.fromEntries(STANDARD_PROPERTIES.map((name) => [name, isListProperty(name) ? texts : text])),
    ),
  )
  .meta({
    description: "Global IRT's properties. A repository's own start with a minus sign.",
    patternProperties: { '^-': { type: ['string', 'array'], items: { type: 'string' } } },
  });

const dataV1Fields = Object.fromEntries(
  DATA_V1_PROPERTIES.keys().map((key) => [key, z.union([text, texts])]),
);

const team = z.union([
  teamFields.meta({ id: 'Team' }),
  z
    .object(whereKnown({ id: text, ...dataV1Fields }))
    .meta({ id: 'DataV1Team', description: "FIRST's older keys, at `/data/v1`." }),
]) as z.ZodType<Team>;

const teamWithId = teamFields
  .extend({ id: text })
  .meta({ ...teamFields.meta(), id: 'KeptTeam' }) as z.ZodType as z.ZodType<TeamWithId>;

const status = z.object({ status: text, status_code: integer, 'status-code': integer, version: text });

const directoryPage = status.extend({
  access: z.literal('public').optional(),
  total: integer,
  'last-modified': text,
  limit: integer,
  offset: integer,
  data: z.array(team),
});

export const teamsError = status
  .extend({ message: text, parameter: text.optional() })
  .meta({ id: 'TeamsError' });

export type DirectoryStatus = z.output<typeof status>;
export type DirectoryPage = z.output<typeof directoryPage>;
export type Directory = Team[] | DirectoryPage;
export type TeamsError = z.output<typeof teamsError>;

/** The formats of the directory. A format's first media type is its usual one. */
export const DIRECTORY_FORMATS = [
  { name: 'json', extensions: ['json'], mediaTypes: ['application/json'] },
  {
    name: 'yaml',
    extensions: ['yml', 'yaml'],
    mediaTypes: ['application/yaml', 'application/x-yaml', 'text/yaml'],
  },
  { name: 'xml', extensions: ['xml'], mediaTypes: ['application/xml', 'text/xml'] },
  { name: 'csv', extensions: ['csv'], mediaTypes: ['application/csv', 'text/csv'] },
] as const;

export type DirectoryFormat = (typeof DIRECTORY_FORMATS)[number];

function withExtensions(path: string): string[] {
  return DIRECTORY_FORMATS.flatMap(({ extensions }) => extensions.map((extension) => `${path}.${extension}`));
}

const MAX_LIMIT = 100;
const flag = parameter.truthValue('must be true, false, 1 or 0');

export const directoryQuery = z.looseObject({
  fields: parameter.listOf(String).describe('The properties to keep.'),
  limit: parameter
    .wholeNumber(0, MAX_LIMIT)
    .default(MAX_LIMIT)
    .describe('Teams on a page. 0 gives the count alone.'),
  offset: parameter
    .wholeNumber(0, 2 ** 31 - 1)
    .default(0)
    .describe('Teams to skip.'),
  sort: parameter.listOf(String).describe('Properties to sort by. A minus sign in front sorts downwards.'),
  envelope: flag.optional().describe('Wraps the teams in an object with their total.'),
  pretty: flag.default(true).describe('Indents JSON and XML.'),
  callback: parameter.text
    .regex(/^[a-z0-9]{1,200}$/i, 'must be letters and digits only')
    .optional()
    .describe('A JSONP function.'),
  team: parameter.text.default('').describe("Words inside the team's names."),
  country: parameter.listOf(parseCountryCode).describe('Two-letter codes.'),
  region: parameter.text.default('').describe('A UN M49 region, such as Europe.'),
  q: parameter.text.default('').describe('Words inside any property.'),
});

const directorySearch = {
  area: 'Teams',
  notes: 'Any other parameter is an exact filter on the property of that name.',
  access: 'anonymous',
  query: directoryQuery,
  otherStatuses: { 304: 'Nothing has changed since `If-Modified-Since`.' },
  reply: {
    ...json<Directory>(z.union([z.array(team), directoryPage])),
    ...textual(
      ...DIRECTORY_FORMATS.flatMap((format) => (format.name === 'json' ? [] : format.mediaTypes)),
      'application/javascript',
    ),
  },
} as const;

const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);

const teamBody = z
  .object({ id: z.string({ error: 'must be text' }).optional() })
  .catchall(z.union([scalar, z.array(scalar), z.null()], { error: 'must be text, a list of text, or null' }));

export type TeamBody = z.output<typeof teamBody>;

export const teamRoutes = {
  'GET /global-irt/v1/teams': {
    ...directorySearch,
    id: 'Directory_globalIrt',
    summary: "Search teams, in Global IRT's properties",
    aliases: withExtensions('/global-irt/v1/teams'),
  },
  'GET /data/v1/teams': {
    ...directorySearch,
    id: 'Directory_dataV1',
    summary: "Search teams, in FIRST's older keys",
    aliases: withExtensions('/data/v1/teams'),
  },
  'OPTIONS /global-irt/v1/teams': {
    id: 'Directory_preflight',
    area: 'Teams',
    summary: "Answer a browser's preflight",
    access: 'open',
    aliases: [
      ...withExtensions('/global-irt/v1/teams'),
      '/data/v1/teams',
      ...withExtensions('/data/v1/teams'),
    ],
    status: 204,
  },
  'GET /v1/teams': {
    id: 'Teams_list',
    area: 'Teams',
    summary: 'List teams with their IDs',
    access: 'anonymous',
    action: 'list_teams',
    echo: () => undefined,
    query: z.strictObject({
      q: parameter.text.default('').describe('Words inside any property.'),
      limit: parameter.pageSize(100, 1000),
      cursor: parameter.offsetCursor(2 ** 31 - 1),
    }),
    reply: envelope(teamWithId),
  },
  'GET /v1/teams/{id}': {
    id: 'Teams_show',
    area: 'Teams',
    summary: 'Get a team',
    access: 'anonymous',
    action: 'show_team',
    reply: envelope(teamWithId),
  },
  'POST /v1/teams': {
    id: 'Teams_create',
    area: 'Teams',
    summary: 'Add a team',
    access: 'operator',
    action: 'create_team',
    body: teamBody,
    status: 201,
    reply: envelope(teamWithId),
  },
  'PUT /v1/teams/{id}': {
    id: 'Teams_replace',
    area: 'Teams',
    summary: 'Replace a team',
    access: 'operator',
    action: 'update_team',
    body: teamBody,
    reply: envelope(teamWithId),
  },
  'PATCH /v1/teams/{id}': {
    id: 'Teams_change',
    area: 'Teams',
    summary: 'Change a team',
    notes: 'Null removes a property.',
    access: 'operator',
    action: 'update_team',
    body: teamBody,
    reply: envelope(teamWithId),
  },
  'DELETE /v1/teams/{id}': {
    id: 'Teams_delete',
    area: 'Teams',
    summary: 'Delete a team',
    access: 'operator',
    action: 'delete_team',
    reply: envelope(teamWithId),
  },
} satisfies RouteTable;
