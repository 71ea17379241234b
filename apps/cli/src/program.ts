import { createRequire } from 'node:module';
import { Option } from 'commander';
import { ReconCommand } from './commands/command.js';
import { addCompletionCommand } from './commands/completion.js';
import { addDataCommands } from './commands/data.js';
import { addImportListCommands } from './commands/imports.js';
import { addKeyCommands } from './commands/keys.js';
import { addOperationCommands } from './commands/operations.js';
import { addQueryCommands } from './commands/queries.js';
import { addSourceCommands } from './commands/sources.js';
import { addStackCommands } from './commands/stack.js';
import { addWatchCommands } from './commands/watches.js';
import { hasColour, paint } from './terminal/colour.js';
import { errorLabel } from './terminal/messages.js';

export function createProgram(): ReconCommand {
  const { version } = createRequire(import.meta.url)('recon/package.json') as { version: string };
  const program = new ReconCommand('recon')
    .description('Self-hosted threat intelligence: subdomains, networks and blocklist history')
    .version(version, '-V, --version', 'print the version')
    .addOption(new Option('--data-dir <folder>', "the local stack's data folder").env('RECON_DATA_DIR'))
    .configureHelp({ showGlobalOptions: true, styleTitle: (title) => paint(title, 'heading') })
    .configureOutput({
      outputError: (text, write) => write(text.replace(/^error:/, errorLabel())),
      getOutHasColors: () => hasColour(process.stdout),
      getErrHasColors: () => hasColour(process.stderr),
    })
    .exitOverride()
    .examples('recon up --sample', 'recon subdomains example.com', 'recon lookup 192.0.2.1');

  addQueryCommands(program.commandsGroup('Queries:'));
  addDataCommands(program.commandsGroup('Data:'));
  addImportListCommands(program);
  addSourceCommands(program);
  addWatchCommands(program);
  addStackCommands(program.commandsGroup('Running Recon:'));
  addOperationCommands(program);
  addKeyCommands(program);
  addCompletionCommand(program.commandsGroup('The command line:'));
  return program.helpCommand(true);
}
