interface ErrorBody {
  error?: { error_reason?: string };
  messages?: { message?: string }[];
  detail?: string;
  message?: string;
}

export class ApiError extends Error {
  /** `status` is 0 where no reply came, or one broke off. `retryAfter` is in seconds. */
  constructor(
    message: string,
    readonly status = 0,
    readonly retryAfter?: number,
  ) {
    super(message);
  }

  /** Whether another key might be let through. */
  get wantsKey(): boolean {
    return [401, 403, 429].includes(this.status);
  }

  static from(error: unknown): ApiError {
    if (error instanceof ApiError) return error;
    return new ApiError(error instanceof Error ? error.message : String(error));
  }

  /** Reads a refusal in any dialect. Some give a spent quota 402 or 403, which becomes 429. */
  static async of(reply: Response): Promise<ApiError> {
    const body = ((await reply.json().catch(() => null)) ?? {}) as ErrorBody;
    const reason = body.error?.error_reason ?? body.messages?.[0]?.message ?? body.detail ?? body.message;
    const retryAfter = Number(reply.headers.get('Retry-After')) || undefined;
    const status = retryAfter && reply.status < 500 ? 429 : reply.status;
    return new ApiError(reason ?? `the server answered ${reply.status}`, status, retryAfter);
  }
}
