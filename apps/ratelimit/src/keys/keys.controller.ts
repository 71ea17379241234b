import {
  type CreateKeyRequest,
  type CreateKeyResponse,
  type ExpireKeyRequest,
  type ExpireKeyResponse,
  KeysServiceService,
  type ListKeysRequest,
  type ListKeysResponse,
  type RevokeKeyRequest,
  type RevokeKeyResponse,
} from '#contracts/ratelimit/v1/keys';
import { type Handlers, Serves } from '#rpc';
import { type RequestContext, timeFrom } from '#runtime';
import { filterFrom, oneKeyFrom } from './key-requests.js';
import { Keys } from './keys.js';

@Serves(KeysServiceService)
export class KeysController implements Handlers<KeysServiceService> {
  constructor(private readonly keys: Keys) {}

  createKey(request: CreateKeyRequest, context: RequestContext): Promise<CreateKeyResponse> {
    return this.keys.create(request, context);
  }

  async listKeys(request: ListKeysRequest, context: RequestContext): Promise<ListKeysResponse> {
    return { keys: await this.keys.list(filterFrom(request), context) };
  }

  async revokeKey(request: RevokeKeyRequest, context: RequestContext): Promise<RevokeKeyResponse> {
    return { key: await this.keys.revoke(oneKeyFrom(request), context) };
  }

  async expireKey(request: ExpireKeyRequest, context: RequestContext): Promise<ExpireKeyResponse> {
    return {
      key: await this.keys.expire(oneKeyFrom(request), timeFrom('expires_at', request.expiresAt), context),
    };
  }
}
