import { Option } from 'commander';
import { type ReconCommand, wholeNumber } from './command.js';

const TARGETS = {
  source: ['<name>', 'everything that came from this source'],
  feed: ['<name>', 'this blocklist and its history'],
  name: ['<name>', "a name's records, certificates and scans; '*.NAME' for every name below it"],
  address: ['<cidr>', 'the records that point into it, and its scans and listings'],
} as const;

export function addImportListCommands(program: ReconCommand): void {
  const imports = program
    .define('imports', 'list imports, and undo them')
    .examples('recon imports list', 'recon imports undo ID');

  imports
    .define('list', 'show imports, newest first')
    .option('--source <name>', "only this source's")
    .option('--limit <count>', 'only the newest', wholeNumber())
    .json('import')
    .csv('import')
    .examples('recon imports list --limit 10', 'recon imports list --source sensor-1 --json')
    .runs(async () => (await import('../import/list.js')).listImports);

  imports
    .define('show <id>', 'show one import')
    .json()
    .examples('recon imports show ID')
    .runs(async () => (await import('../import/list.js')).showImport);

  imports
    .define('undo <id>', 'leave every answer as if the import had never been made')
    .json()
    .examples('recon imports undo ID')
    .runs(async () => (await import('../import/list.js')).undoImport);

  const forget = program.define(
    'forget',
    'for admins: remove a source, a feed, a name or an address for good',
  );
  for (const [name, [value, help]] of Object.entries(TARGETS)) {
    const others = Object.keys(TARGETS).filter((other) => other !== name);
    forget.addOption(new Option(`--${name} ${value}`, help).conflicts(others));
  }
  forget
    .option('--customer <id>', "only this customer's data")
    .option('--dry-run', 'count, and remove nothing')
    .option('--yes', 'do not ask first')
    .json()
    .examples('recon forget --source sample', "recon forget --name '*.example.com' --dry-run")
    .runs(async () => (await import('../forget.js')).forget);
}
