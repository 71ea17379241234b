import { Option } from 'commander';
import { type ReconCommand, wholeNumber } from './command.js';

export function addStackCommands(program: ReconCommand): void {
  program
    .define('up', 'run the whole stack in the foreground')
    .addOption(new Option('--host <host>', 'where HTTP listens').env('RECON_HOST').default('127.0.0.1'))
    .addOption(portOption('--port <port>', 'the HTTP port', 8080).env('RECON_PORT'))
    .addOption(portOption('--grpc-port <port>', 'the first of the gRPC ports', 50051).env('RECON_GRPC_PORT'))
    .option('--sample', 'load the sample data, as the source "sample"')
    .examples('recon up --sample', 'recon up --port 9000 --data-dir /srv/recon')
    .runs(async () => (await import('../up/up.js')).up);

  program
    .define('status', 'show health, counts and freshness')
    .json()
    .examples('recon status', 'recon status --json | jq .healthy')
    .runs(async () => (await import('../status.js')).status);

  program
    .define('serve <service>', 'run one service, or the gateway, configured by its environment')
    .examples('recon serve gateway', 'recon serve subdomains')
    .runs(async () => (await import('../serve.js')).serve);

  program
    .define(
      'migrate [services...]',
      'bring the database in DATABASE_URL up to date, for all services or some',
    )
    .option('--citus', 'also distribute the name tables over a Citus cluster')
    .examples(
      'DATABASE_URL=postgres://recon@localhost/recon recon migrate',
      'recon migrate subdomains --citus',
    )
    .runs(async () => (await import('../migrate.js')).migrate);
}

function portOption(flags: string, description: string, fallback: number): Option {
  return new Option(flags, description).argParser(wholeNumber(65_535)).default(fallback);
}
