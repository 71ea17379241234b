import { Option } from 'commander';
import type { ReconCommand } from './command.js';

export function addOperationCommands(program: ReconCommand): void {
  program
    .define('prune', 'remove the records that were last seen before a time')
    .option('--before <time>', 'Unix seconds or ISO 8601')
    .addOption(new Option('--older-than <span>', 'a span before now, such as 365d').conflicts('before'))
    .option('--customer <id>', "only this customer's DNS records, events and imports")
    .option('--dry-run', 'count, and remove nothing')
    .json()
    .examples('recon prune --older-than 365d --dry-run', 'recon prune --before 2024-01-01')
    .runs(async () => (await import('../prune.js')).prune);

  program
    .define('backup <file>', "copy the database in DATABASE_URL, or else the data folder's, to a new file")
    .examples('recon backup recon.backup')
    .runs(async () => (await import('../backup/backup.js')).backup);

  program
    .define(
      'restore <file>',
      'load a backup into the empty database in DATABASE_URL, or else a new data folder',
    )
    .examples('recon restore recon.backup --data-dir /srv/recon')
    .runs(async () => (await import('../backup/restore.js')).restore);
}
