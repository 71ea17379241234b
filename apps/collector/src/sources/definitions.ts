import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { ImportOptions } from '#contracts/collector/v1/collector';
import type { AddSourceRequest } from '#contracts/collector/v1/sources';
import { checkOptions, formatNamed } from '#formats';
import { Clock, invalidField, messageOf, setting } from '#runtime';
import { Outbound } from '../outbound/outbound.js';
import { CATALOGUE } from './catalogue.js';
import type { Definition } from './definition.js';
import type { SourceState } from './storage/source.entity.js';

const DEFAULT_INTERVAL_SECONDS = { file: 3600, ct: 60, directory: 86_400 };
const MAX_INTERVAL_SECONDS = 366 * 86_400;

/** Gives a source's definition, from the catalogue, from the source's row, or from a request to add it. */
@Injectable()
export class Definitions {
  private readonly mirror = setting(
    'RECON_SOURCES_MIRROR',
    z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }).optional(),
  );

  constructor(
    private readonly outbound: Outbound,
    private readonly clock: Clock,
  ) {}

  /** Undefined for a built-in source that has left the catalogue. */
  of({ name, definition, url }: SourceState): Definition | undefined {
    const defined = definition ?? CATALOGUE.get(name);
    if (!defined) return undefined;
    if (url !== null) return { ...defined, url };
    if (definition || !this.mirror) return defined;
    const mirrored = new URL(this.mirror);
    mirrored.pathname = `${mirrored.pathname.replace(/\/$/, '')}/${name}`;
    return { ...defined, url: mirrored.href, configured: true };
  }

  from({
    url,
    intervalSeconds,
    options = ImportOptions.create(),
    ct,
    directory,
  }: AddSourceRequest): Definition {
    if (intervalSeconds > MAX_INTERVAL_SECONDS)
      throw invalidField('interval_seconds', 'must be a year at most');
    if (ct && Object.values(options).some(Boolean)) {
      throw invalidField('ct', "a CT log takes none of a file's options, such as a format or a customer");
    }
    if (ct && directory) throw invalidField('directory', 'cannot be given with ct');
    if (options.dryRun || options.replace)
      throw invalidField(options.dryRun ? 'dry_run' : 'replace', 'does not apply to a scheduled source');
    if (options.format) formatNamed(options.format);
    checkOptions(options, this.clock);
    const kind = ct ? 'ct' : directory ? 'directory' : 'file';
    return {
      kind,
      url: this.checkUrl(url),
      intervalSeconds: intervalSeconds || DEFAULT_INTERVAL_SECONDS[kind],
      options,
      ct,
    };
  }

  checkUrl(url: string): string {
    try {
      return this.outbound.guard.parse(url).href;
    } catch (error) {
      throw invalidField('url', messageOf(error));
    }
  }
}

/** The error does not quote the name, because a URL with credentials is easily typed in its place. */
export function checkName(field: string, name: string): string {
  if (/^[a-z\d][\w.-]{0,127}$/i.test(name)) return name;
  throw invalidField(
    field,
    'must be up to 128 letters, digits, ".", "_" and "-", starting with a letter or digit',
  );
}
