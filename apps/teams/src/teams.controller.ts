import {
  type CreateTeamRequest,
  type CreateTeamResponse,
  type DeleteTeamRequest,
  type DeleteTeamResponse,
  type FindContactsRequest,
  type FindContactsResponse,
  type MergeRequest,
  type MergeResponse,
  type RankContactsRequest,
  type RankContactsResponse,
  type SearchRequest,
  type SearchResponse,
  TeamsServiceService,
  type UpdateTeamRequest,
  type UpdateTeamResponse,
} from '#contracts/teams/v1/teams';
import { provenanceFrom } from '#provenance';
import { type Handlers, Serves } from '#rpc';
import { parseEach, type RequestContext } from '#runtime';
import { findContacts, rankContacts } from './contacts.js';
import { search } from './search.js';
import { DirectoryRepository } from './storage/directory.repository.js';
import { parseId, parseTeam, toMessage } from './team.js';

@Serves(TeamsServiceService)
export class TeamsController implements Handlers<TeamsServiceService> {
  constructor(private readonly directory: DirectoryRepository) {}

  async search(request: SearchRequest, context: RequestContext): Promise<SearchResponse> {
    const { teams, modifiedAt } = await this.directory.read(context);
    return { ...search(teams, request), modifiedAt };
  }

  async findContacts(request: FindContactsRequest, context: RequestContext): Promise<FindContactsResponse> {
    return { contacts: findContacts((await this.directory.read(context)).teams, request) };
  }

  async rankContacts(request: RankContactsRequest, context: RequestContext): Promise<RankContactsResponse> {
    return { contacts: rankContacts((await this.directory.read(context)).teams, request) };
  }

  merge(request: MergeRequest, context: RequestContext): Promise<MergeResponse> {
    const inputs = parseEach('teams', request.teams, parseTeam);
    return this.directory.edit(context, (edit) => edit.merge(inputs), provenanceFrom(request.provenance));
  }

  async createTeam({ team }: CreateTeamRequest, context: RequestContext): Promise<CreateTeamResponse> {
    const input = parseTeam(team);
    return { team: toMessage(await this.directory.edit(context, (edit) => edit.create(input))) };
  }

  async updateTeam(
    { team, replace }: UpdateTeamRequest,
    context: RequestContext,
  ): Promise<UpdateTeamResponse> {
    const input = { ...parseTeam(team), id: parseId(team?.id ?? '') };
    return { team: toMessage(await this.directory.edit(context, (edit) => edit.update(input, replace))) };
  }

  async deleteTeam(request: DeleteTeamRequest, context: RequestContext): Promise<DeleteTeamResponse> {
    const id = parseId(request.id);
    return { team: toMessage(await this.directory.edit(context, (edit) => edit.delete(id))) };
  }
}
