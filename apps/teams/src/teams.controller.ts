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
import { type Handlers, Serves } from '#rpc';
import { parseEach, type RequestContext } from '#runtime';
import { findContacts, rankContacts } from './contacts.js';
import { search } from './search.js';
import { DirectoryStore } from './storage/directory-store.js';
import { draftFrom, idFrom, wireOf } from './team.js';

@Serves(TeamsServiceService)
export class TeamsController implements Handlers<TeamsServiceService> {
  constructor(private readonly store: DirectoryStore) {}

  async search(request: SearchRequest, context: RequestContext): Promise<SearchResponse> {
    const { teams, modifiedAt } = await this.store.read(context);
    return { ...search(teams, request), modifiedAt };
  }

  async findContacts(request: FindContactsRequest, context: RequestContext): Promise<FindContactsResponse> {
    return { contacts: findContacts((await this.store.read(context)).teams, request) };
  }

  async rankContacts(request: RankContactsRequest, context: RequestContext): Promise<RankContactsResponse> {
    return { contacts: rankContacts((await this.store.read(context)).teams, request) };
  }

  merge(request: MergeRequest, context: RequestContext): Promise<MergeResponse> {
    const drafts = parseEach('teams', request.teams, draftFrom);
    return this.store.revise(context, (revision) => revision.merge(drafts));
  }

  async createTeam({ team }: CreateTeamRequest, context: RequestContext): Promise<CreateTeamResponse> {
    const draft = draftFrom(team);
    return { team: wireOf(await this.store.revise(context, (revision) => revision.create(draft))) };
  }

  async updateTeam(
    { team, replace }: UpdateTeamRequest,
    context: RequestContext,
  ): Promise<UpdateTeamResponse> {
    const draft = { ...draftFrom(team), id: idFrom(team?.id ?? '') };
    return { team: wireOf(await this.store.revise(context, (revision) => revision.update(draft, replace))) };
  }

  async deleteTeam(request: DeleteTeamRequest, context: RequestContext): Promise<DeleteTeamResponse> {
    const id = idFrom(request.id);
    return { team: wireOf(await this.store.revise(context, (revision) => revision.delete(id))) };
  }
}
