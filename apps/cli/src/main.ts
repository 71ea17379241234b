import { CommanderError } from 'commander';
import { createProgram } from './program.js';
import { EXIT, failWith } from './terminal/exit.js';
import { reportError } from './terminal/messages.js';

// A reader that has seen enough, such as `head`, is no error. Commands notice it through `print`.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  // Commander has already printed its message, and also ends --help and --version this way.
  if (!(error instanceof CommanderError)) reportError(error);
  else if (error.exitCode !== 0) failWith(EXIT.usage);
}
