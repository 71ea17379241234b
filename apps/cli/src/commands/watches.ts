import type { ReconCommand } from './command.js';

export function addWatchCommands(program: ReconCommand): void {
  const watch = program
    .define('watch', 'be told when a domain or a network changes')
    .examples('recon watch add example.com', 'recon watch events');

  watch
    .define('add <target>', 'watch a domain or a CIDR')
    .option('--webhook <url>', 'for admins: post each event there, signed')
    .option('--interval <span>', 'the time between runs, such as 30m or 12h (default: 1d)')
    .json()
    .examples(
      'recon watch add example.com --interval 12h',
      'recon watch add 192.0.2.0/24 --webhook https://hooks.example/recon',
    )
    .runs(async () => (await import('../watches.js')).addWatch);

  watch
    .define('list', 'show watches and their last runs')
    .json('watch')
    .examples('recon watch list')
    .runs(async () => (await import('../watches.js')).listWatches);

  watch
    .define('remove <id>', 'remove a watch and its events')
    .json()
    .examples('recon watch remove ID')
    .runs(async () => (await import('../watches.js')).removeWatch);

  watch
    .define('events [id]', 'show the events of one watch, or of all, oldest first')
    .option('--after <event>', 'only events after the one with this ID')
    .json('event')
    .examples('recon watch events', 'recon watch events ID --after 120 --json')
    .runs(async () => (await import('../watches.js')).listEvents);
}
