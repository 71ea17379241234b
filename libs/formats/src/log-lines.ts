import { Readable } from 'node:stream';
import type { Problem } from '#contracts/collector/v1/collector';
import { MergeRequest } from '#contracts/subdomains/v1/subdomains';
import { Failure, invalidField } from '#runtime';
import type { Format } from './formats/format.js';
import { FORMATS } from './formats/index.js';
import { formatNamed, recognise } from './formats/recognition.js';
import { Input } from './input/input.js';
import { Sample } from './input/sample.js';
import type { Tally } from './input/tally.js';
import type { Options } from './options.js';
import { checkOptionsApply } from './records/kinds.js';
import { StreamBatch } from './stream-batch.js';

const DIRECTIVE = /^#(separator|set_separator|empty_field|unset_field|fields)\b/;
const MAX_HEADER_LINES = 50;

/** What must be remembered of a growing file's earlier lines in order to read its later ones. */
export interface LogLayout {
  /** The format's name. Empty while the file has had only comments. */
  readonly format: string;
  /** The header lines, decoded as Latin-1, which preserves any bytes. */
  readonly header: readonly string[];
}

export interface LogLines {
  /** The layout to read the following lines with. */
  readonly layout: LogLayout;
  /** All the records, in one request. */
  readonly request: MergeRequest;
  readonly tally: Tally;
  /** The tally's problems, numbered from the first of the new lines. */
  readonly problems: Problem[];
}

/** Reads the next whole lines of a growing file. They are read below the remembered header, as if they were a file. */
export async function readLogLines(content: Buffer, before: LogLayout, options: Options): Promise<LogLines> {
  const lines = [...before.header, ...(content.toString('latin1').match(/[^\n]*\n|[^\n]+/g) ?? [])];
  const sample = sampleOf(lines, options);
  const name = options.format || before.format;
  // Comments alone do not show a format, and may be the first part of its header.
  const format = name || sample.lines.length > 0 ? followableFormat(name, sample) : undefined;
  checkOptionsApply(options, ['dns'], format?.name ?? 'followed');

  const batch = format ? await read(format, sample, options) : new StreamBatch(options);
  const header = format ? await headerAfter(format, lines, options) : lines;
  return {
    layout: { format: format?.name ?? '', header },
    request: joined(batch.end(), options),
    tally: batch.tally,
    problems: batch.tally.problems.map(({ line, reason }) => ({
      line: Math.max(line - before.header.length, 1),
      reason,
    })),
  };
}

function followableFormat(name: string, sample: Sample): Format<'dns'> {
  if (/^(?:fffe|feff)/.test(sample.bytes.toString('hex', 0, 2))) {
    throw new Failure('invalid', 'a file in UTF-16 cannot be followed');
  }
  const format = name ? formatNamed(name) : recognise(sample);
  if (format.follow) return format as Format<'dns'>;
  const followable = FORMATS.flatMap((known) => (known.follow ? known.name : [])).toSorted();
  throw invalidField('format', `${format.name} cannot be followed. These can: ${followable.join(', ')}`);
}

async function read(format: Format<'dns'>, sample: Sample, options: Options): Promise<StreamBatch> {
  const batch = new StreamBatch(options);
  if (sample.lines.length === 0) return batch;
  const input = new Input(sample, Readable.from([sample.bytes]), batch.tally, async () => {});
  await input.readWith(() => format.read(input, batch.sink));
  return batch;
}

/** Picks out the header lines that are needed to read whatever follows these lines. */
async function headerAfter(
  format: Format<'dns'>,
  lines: readonly string[],
  options: Options,
): Promise<string[]> {
  if (format.follow?.header === 'none') return [];
  if (format.follow?.header === 'directives') {
    const directives = lines.filter((line) => DIRECTIVE.test(line));
    return [...new Map(directives.map((line) => [DIRECTIVE.exec(line)![1], line])).values()];
  }
  // A header of columns is the longest run of first lines that gives neither a record nor a problem.
  let header: string[] = [];
  for (let count = 1; count <= Math.min(lines.length, MAX_HEADER_LINES); count++) {
    const head = lines.slice(0, count);
    const batch = await read(format, sampleOf(head, options), options).catch(() => undefined);
    if (batch && batch.tally.accepted + batch.tally.skipped === 0) header = head;
    else if (header.length > 0) break;
  }
  return header;
}

function sampleOf(lines: readonly string[], { encoding }: Options): Sample {
  return new Sample({ head: Buffer.from(lines.join(''), 'latin1'), whole: true, error: undefined }, encoding);
}

/** One merge, since only one can carry the position. */
function joined(requests: readonly MergeRequest[], { owner, cumulative }: Options): MergeRequest {
  if (requests.some((part) => part.owner?.customer !== owner.customer || part.owner.tlp !== owner.tlp)) {
    throw new Failure('invalid', 'a followed file has one owner, but its lines name others: import it whole');
  }
  return {
    ...MergeRequest.create({ owner, cumulative }),
    observations: requests.flatMap((part) => part.observations),
    names: requests.flatMap((part) => part.names),
    negatives: requests.flatMap((part) => part.negatives),
    certificates: requests.flatMap((part) => part.certificates),
  };
}
