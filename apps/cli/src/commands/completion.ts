import { Argument } from 'commander';
import { print } from '../terminal/messages.js';
import type { ReconCommand } from './command.js';

export function addCompletionCommand(program: ReconCommand): void {
  program
    .define('completion', "print a shell's completion script")
    .addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']))
    .examples(
      'recon completion bash > ~/.local/share/bash-completion/completions/recon',
      'recon completion zsh > "${fpath[1]}/_recon"',
      'recon completion fish > ~/.config/fish/completions/recon.fish',
    )
    .action(async (shell: 'bash' | 'zsh' | 'fish') => {
      const scripts = await import('../completion.js');
      await print(scripts[shell](scripts.completionsOf(program)));
    });
}
