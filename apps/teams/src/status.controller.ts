import { type GetStatusRequest, GetStatusResponse, StatusServiceService } from '#contracts/status/v1/status';
import { type Handlers, Serves } from '#rpc';
import type { RequestContext } from '#runtime';
import { DirectoryRepository } from './storage/directory.repository.js';

@Serves(StatusServiceService)
export class StatusController implements Handlers<StatusServiceService> {
  constructor(private readonly directory: DirectoryRepository) {}

  async getStatus(_: GetStatusRequest, context: RequestContext): Promise<GetStatusResponse> {
    const { teams, modifiedAt } = await this.directory.read(context);
    const sources = teams.length > 0 ? [{ name: 'teams', entries: teams.length, asOf: modifiedAt }] : [];
    return GetStatusResponse.create({ counts: { teams: teams.length }, sources });
  }
}
