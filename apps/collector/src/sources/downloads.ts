import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { ImportOptions, type ImportResponse } from '#contracts/collector/v1/collector';
import { Clock, Failure, integerSetting, type RequestContext } from '#runtime';
import type { ImportRun } from '../imports/import-run.js';
import { Importer } from '../imports/importer.js';
import { FetchError } from '../outbound/fetch-error.js';
import { Outbound, type Reply } from '../outbound/outbound.js';
import { redactedUrl } from '../outbound/target-guard.js';
import type { Definition, Fetched, Validators } from './definition.js';
import { type FetchedPage, withLaterPages } from './directory-pages.js';

type Download = Pick<Definition, 'url' | 'configured' | 'options'> & {
  /** Set if the URL is known to be a team directory, even if it does not say how many teams it has. */
  readonly paged?: boolean;
};

/** Downloads files, and imports them as they arrive. */
@Injectable()
export class Downloads {
  readonly limits = {
    timeoutMs: integerSetting('RECON_SOURCE_TIMEOUT_MS', 900_000, 1, 6 * 3_600_000),
    maxBytes: integerSetting('RECON_SOURCE_MAX_BYTES', 2 ** 30, 1, Number.MAX_SAFE_INTEGER),
  };

  constructor(
    private readonly outbound: Outbound,
    private readonly importer: Importer,
    private readonly clock: Clock,
  ) {}

  /** Imports a URL for a caller who is waiting. The report says if the file was truncated. */
  async importOnce(download: Download, context: RequestContext): Promise<ImportResponse | undefined> {
    try {
      return (await this.fetch(download, undefined, context)).report;
    } catch (error) {
      throw error instanceof FetchError ? new Failure('unavailable', error.message) : error;
    }
  }

  /** Imports a URL for a scheduled run. A truncated file counts as a failure, so that it is fetched again. */
  async importIfChanged(
    download: Download,
    previous: Validators | undefined,
    context: RequestContext,
  ): Promise<Fetched> {
    const fetched = await this.fetch(download, previous, context);
    if (!fetched.report?.truncated) return fetched;
    throw new Failure('invalid', fetched.report.problems.at(-1)?.reason ?? 'the file is truncated');
  }

  private fetch(
    download: Download,
    previous: Validators | undefined,
    context: RequestContext,
  ): Promise<Fetched> {
    const given = ImportOptions.create({ ...download.options, file: redactedUrl(new URL(download.url)) });
    return this.importer.track(given, context, async (run) => {
      const first = await this.fetchOne(download, previous, run, context);
      // Later pages are read in the first page's format, because an empty page could not be recognised.
      const options = { ...download.options, format: first.report?.format ?? '', allowEmpty: true };
      return withLaterPages(first, download, (url) =>
        this.fetchOne({ ...download, url, options }, undefined, run, context),
      );
    });
  }

  private async fetchOne(
    { url, configured = false, options = {} }: Download,
    previous: Validators | undefined,
    run: ImportRun,
    context: RequestContext,
  ): Promise<FetchedPage> {
    const of = createHash('sha256').update(url).digest('hex');
    const headers = previous?.of === of ? conditionsFrom(previous) : {};
    using reply = await this.outbound.fetch(url, { ...this.limits, headers, configured }, context);
    if (reply.status === 304 && Object.keys(headers).length > 0)
      return { unchanged: true, validators: previous };
    // A 206, for example, has only part of a list, which must not pass for the whole.
    if (reply.status !== 200 && reply.status !== 203) {
      throw new FetchError(
        `${redactedUrl(reply.url)} answered HTTP ${reply.status} rather than with the file`,
      );
    }
    const modifiedAt = this.timeOf(reply);
    const imported = await this.importer.store(
      reply.body,
      ImportOptions.create({ ...options, modifiedAt }),
      run,
      context,
    );
    const { report } = imported;
    const page = imported.page && {
      ...imported.page,
      total: imported.page.total ?? reply.header('x-total-count'),
    };
    const validators = { of, etag: reply.header('etag'), lastModified: reply.header('last-modified') };
    return { report, modifiedAt, validators, page };
  }

  /** The file's time. It is never in the future, or this snapshot would outrank all that come after it. */
  private timeOf(reply: Reply): number {
    const stated = Date.parse(reply.header('last-modified') ?? '') / 1000;
    return Math.min(stated > 0 ? Math.floor(stated) : Infinity, this.clock.seconds());
  }
}

function conditionsFrom({ etag, lastModified }: Validators): Record<string, string> {
  return {
    ...(etag && { 'if-none-match': etag }),
    ...(lastModified && { 'if-modified-since': lastModified }),
  };
}
