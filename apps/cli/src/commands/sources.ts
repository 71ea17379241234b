import type { ReconCommand } from './command.js';
import { withImportFlags } from './data.js';

export function addSourceCommands(program: ReconCommand): void {
  const sources = program
    .define('sources', 'fetch feeds, tables and CT logs on a schedule')
    .examples('recon sources list', 'recon sources enable --recommended');

  sources
    .define('list', 'show every source, with its terms and how it last fared')
    .json('source')
    .examples('recon sources list')
    .runs(async () => (await import('../sources.js')).listSources);

  sources
    .define('enable [name...]', 'fetch sources now, and then on their schedules')
    .option('--recommended', 'every recommended source of the catalogue')
    .option('--url <url>', 'fetch the named source from here instead')
    .json('source')
    .examples('recon sources enable --recommended', 'recon sources enable tor-exits')
    .runs(async () => (await import('../sources.js')).enableSources);

  sources
    .define('disable <name...>', 'stop fetching sources')
    .json('source')
    .examples('recon sources disable tor-exits')
    .runs(async () => (await import('../sources.js')).disableSources);

  withImportFlags(sources.define('add <name> <url>', 'add a source of your own, and enable it'), 'source')
    .option(
      '--interval <span>',
      'the pause between runs, such as 30m, 6h or 1d (default: 1h; 1m with --ct; 1d with --directory)',
    )
    .option('--directory', 'the URL is a directory of teams, to be read page by page')
    .option('--ct', 'the URL is a certificate transparency log')
    .option('--watched-only', 'with --ct: keep only the names under watched domains')
    .option('--from-start', "with --ct: begin at the log's first entry")
    .json('source')
    .examples(
      'recon sources add scanners https://feeds.example/scanners.txt --feed scanners --interval 6h',
      'recon sources add my-log https://ct.example/2026/ --ct --watched-only',
    )
    .runs(async () => (await import('../sources.js')).addSource);

  sources
    .define('remove <name>', 'forget a source, and keep its data')
    .json()
    .examples('recon sources remove scanners')
    .runs(async () => (await import('../sources.js')).removeSource);

  sources
    .define('run <name...>', 'fetch sources now, and wait for the outcome')
    .json('source')
    .examples('recon sources run tor-exits')
    .runs(async () => (await import('../sources.js')).runSources);
}
