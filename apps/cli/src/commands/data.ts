import { Option } from 'commander';
import { camelCase, type ImportKind, importOptionsFor } from '#api/import-options';
import type { ReconCommand } from './command.js';

export function addDataCommands(program: ReconCommand): void {
  const notForFollow = importOptionsFor().filter(({ notFor }) => notFor?.includes('follow'));
  withImportFlags(
    program.define('import <file...>', 'import files, the files in folders, URLs, or standard input (-)'),
  )
    .addOption(
      new Option('--follow', 'keep importing a log as it grows and rotates').conflicts(
        notForFollow.map(({ name }) => camelCase(name)),
      ),
    )
    .json('file')
    .examples(
      'recon import hosts.csv.gz blocklists/',
      'zcat names.txt.gz | recon import - --at 2024-03-01',
      'recon import --follow dns.log',
    )
    .runs(async ({ follow }) =>
      follow
        ? (await import('../follow/follow.js')).followFile
        : (await import('../import/import.js')).importFiles,
    );

  program
    .define('export', 'print the white DNS records in Common Output Format')
    .option('--full', 'for admins: every record and name, with owners, TTLs and sources')
    .examples('recon export > white.cof', 'recon export --full | gzip > everything.cof.gz')
    .runs(async () => (await import('../export.js')).exportRecords);

  program
    .define(
      'discover <domain>',
      "ask crt.sh and Cert Spotter for a domain's names, resolve them and store it all",
    )
    .option('--wordlist <file>', 'also try the names in this file, one a line')
    .json('source')
    .examples('recon discover example.com', 'recon discover example.com --wordlist words.txt')
    .runs(async () => (await import('../discover.js')).discover);
}

/** Adds a flag for each import option that this kind of import takes, or for all of them. */
export function withImportFlags(command: ReconCommand, kind?: ImportKind): ReconCommand {
  for (const { name, flag } of importOptionsFor(kind)) {
    if (flag)
      command.option(`--${name.replaceAll('_', '-')}${flag.value ? ` <${flag.value}>` : ''}`, flag.help);
  }
  return command;
}
