import type { Command } from 'commander';

interface Word {
  readonly name: string;
  readonly description: string;
}

interface Flag extends Word {
  /** Absent for a switch, and empty where any value will do. */
  readonly values: readonly string[] | undefined;
}

/** What can be typed after a command, such as `recon keys`. */
interface Completions {
  readonly path: string;
  /** Its subcommands, or the choices for its argument. */
  readonly words: readonly Word[];
  readonly flags: readonly Flag[];
}

/** The completions of a command and of every command below it. */
export function completionsOf(command: Command, path = command.name()): Completions[] {
  const help = command.createHelp();
  const words = [
    ...command.commands.map((child) => ({ name: child.name(), description: child.description() })),
    ...command.registeredArguments.flatMap(({ argChoices = [] }) =>
      argChoices.map((name) => ({ name, description: '' })),
    ),
  ];
  const flags = [...help.visibleOptions(command), ...help.visibleGlobalOptions(command)].map(
    ({ long, description, required, argChoices = [] }) => ({
      name: long!,
      description,
      values: required ? argChoices : undefined,
    }),
  );
  return [
    { path, words, flags },
    ...command.commands.flatMap((child) => completionsOf(child, `${path} ${child.name()}`)),
  ];
}

// Each script finds the current command from the words so far, and offers file names where it has nothing better.

export function bash(commands: readonly Completions[]): string {
  const names = (words: readonly Word[]): string => quoted(words.map(({ name }) => name).join(' '));
  return `_recon() {
  local place=recon word offers flags current=\${COMP_WORDS[COMP_CWORD]}
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$place $word" in ${anyPath(commands)}) place="$place $word" ;; esac
  done
  case $place in
${commands.map(({ path, words, flags }) => `    ${quoted(path)}) offers=${names(words)} flags=${names(flags)} ;;`).join('\n')}
  esac
  [[ $current == -* ]] && offers=$flags
  case "$place \${COMP_WORDS[COMP_CWORD-1]}" in
${valueCases(commands, (values) => quoted(values.join(' ')))}
  esac
  COMPREPLY=($(compgen -W "$offers" -- "$current"))
}
complete -o default -F _recon recon
`;
}

export function zsh(commands: readonly Completions[]): string {
  const list = (words: readonly Word[]): string =>
    `(${words.map(({ name, description }) => quoted(description ? `${name}:${description}` : name)).join(' ')})`;
  return `#compdef recon
_recon() {
  local place=recon word
  local -a offers flags
  for word in "\${(@)words[2,CURRENT-1]}"; do
    case "$place $word" in ${anyPath(commands)}) place="$place $word" ;; esac
  done
  case $place in
${commands.map(({ path, words, flags }) => `    ${quoted(path)}) offers=${list(words)} flags=${list(flags)} ;;`).join('\n')}
  esac
  [[ \${words[CURRENT]} == -* ]] && offers=("\${flags[@]}")
  case "$place \${words[CURRENT-1]}" in
${valueCases(commands, (values) => `(${values.join(' ')})`)}
  esac
  if (( $#offers )); then _describe recon offers; else _files; fi
}
if [[ \${funcstack[1]} == _recon ]]; then _recon "$@"; else compdef _recon recon; fi
`;
}

export function fish(commands: readonly Completions[]): string {
  const rules = commands.flatMap(({ path, words, flags }) => {
    const rule = `complete -c recon -n "__recon_is_at '${path}'"`;
    const taking = (values: readonly string[]): string =>
      values.length > 0 ? ` -x -a ${quoted(values.join(' '))}` : ' -r';
    return [
      ...words.map(({ name, description }) => `${rule} -f -a ${name} -d ${quoted(description)}`),
      ...flags.map(
        ({ name, description, values }) =>
          `${rule} -l ${name.slice(2)}${values ? taking(values) : ''} -d ${quoted(description)}`,
      ),
    ];
  });
  return `function __recon_is_at
  set -l place recon
  for word in (commandline -opc)[2..-1]
    contains -- "$place $word" ${commands.map(({ path }) => quoted(path)).join(' ')}; and set place "$place $word"
  end
  test $place = $argv[1]
end
${rules.join('\n')}
`;
}

function anyPath(commands: readonly Completions[]): string {
  return commands.map(({ path }) => quoted(path)).join('|');
}

/** A branch of `case` for each flag that takes a value. */
function valueCases(commands: readonly Completions[], list: (values: readonly string[]) => string): string {
  return commands
    .flatMap(({ path, flags }) =>
      flags.flatMap(({ name, values }) =>
        values ? [`    ${quoted(`${path} ${name}`)}) offers=${list(values)} ;;`] : [],
      ),
    )
    .join('\n');
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
