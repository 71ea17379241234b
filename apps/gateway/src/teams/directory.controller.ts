import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Controller } from '@nestjs/common';
import type * as api from '#api';
import { Backends } from '../backends/backends.js';
import type { Exchange } from '../http/exchange.js';
import { BadValue } from '../http/parameters.js';
import { acceptedTypes, acceptsGzip, Payload } from '../http/payload.js';
import { Route } from '../http/route.js';
import { CORS_HEADERS, renderStatus, VERSION } from './errors.js';
import { chooseFormat, type DirectoryMediaType, WRITERS } from './formats.js';
import { type DirectorySearch, readSearch } from './parameters.js';
import { DATA_V1, GLOBAL_IRT } from './vocabulary.js';

const compress = promisify(gzip);

/** Undefined is the reply to a client whose copy is still current. */
type Answer = Payload<DirectoryMediaType | 'application/javascript', api.Directory> | undefined;

@Controller()
export class DirectoryController {
  constructor(private readonly backends: Backends) {}

  @Route('GET /global-irt/v1/teams', ({ raw }) => readSearch(raw.query, GLOBAL_IRT))
  @Route('GET /data/v1/teams', ({ raw }) => readSearch(raw.query, DATA_V1))
  async search(exchange: Exchange, search: DirectorySearch): Promise<Answer> {
    const { request, reply } = exchange;
    const { vocabulary, fields, envelope, pretty, callback } = search;
    const { format, mediaType } = chooseFormat(request.routeOptions.url ?? '', acceptedTypes(exchange));
    if (callback && format !== 'json') throw new BadValue('callback', callback, 'goes with JSON only');

    const { total, modifiedAt, ...found } = await this.backends.teams.search(
      search.request,
      exchange.context,
    );
    const modified = new Date(modifiedAt * 1000).toUTCString();
    reply.headers({
      ...CORS_HEADERS,
      'X-Version': VERSION,
      'X-Total-Count': total,
      'Last-Modified': modified,
      'Cache-Control': 'no-cache',
      Vary: 'Accept, Accept-Encoding',
    });
    if (Date.parse(request.headers['if-modified-since'] ?? '') >= modifiedAt * 1000)
      return void reply.code(304);

    const teams = found.teams.map((team) => selectFields(fields, vocabulary.render(team)));
    const body: api.Directory = envelope
      ? {
          ...renderStatus(200),
          access: vocabulary === DATA_V1 ? 'public' : undefined,
          total,
          'last-modified': modified.replace('GMT', '+0000'),
          limit: search.request.limit,
          offset: search.request.offset,
          data: teams,
        }
      : teams;
    const columns = fields.length > 0 ? fields : vocabulary.columnsOf(teams);
    const encoded = WRITERS[format]({ body, teams, columns, pretty });
    const [type, text] = callback
      ? (['application/javascript', `${callback}(${encoded});`] as const)
      : [mediaType, encoded];
    // The published API compresses a reply of any size, which the gateway as a whole does not.
    if (!acceptsGzip(exchange)) return new Payload(type, text);
    reply.header('Content-Encoding', 'gzip');
    return new Payload(type, await compress(text));
  }

  @Route('OPTIONS /global-irt/v1/teams')
  preflight({ reply }: Exchange): void {
    reply.headers({
      ...CORS_HEADERS,
      'Access-Control-Allow-Methods': 'GET, HEAD',
      'Access-Control-Allow-Headers': '*, Authorization',
    });
  }
}

function selectFields(fields: readonly string[], team: api.Team): api.Team {
  if (fields.length === 0) return team;
  return Object.fromEntries(
    fields.flatMap((field) => (team[field] === undefined ? [] : [[field, team[field]]])),
  );
}
