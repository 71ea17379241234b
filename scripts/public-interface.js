// Lists what programs outside Recon can depend on, beside the HTTP API and the protos' own rules.
import { globSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';

const VARIABLE = /(?:(\w*[sS]etting)\(\s*'|'|env\.)((?:RECON|DATABASE|REDIS|OTEL)_[A-Z\d_]*[A-Z\d])\b/g;
const TYPED_READERS = new Set(['integerSetting', 'booleanSetting', 'listSetting']);

/**
 * Each command by its full name, with what it demands and what each flag takes.
 * @param {import('commander').Command} command
 * @returns {Record<string, object>}
 */
export function commandsOf(command, name = command.name()) {
  const { registeredArguments: words, options } = command;
  const flags = options.flatMap((option) => {
    const takes = option.required ? 'a value' : option.optional ? 'an optional value' : 'no value';
    return [option.long, option.short].flatMap((flag) =>
      flag ? [[flag, { takes, choices: option.argChoices }]] : [],
    );
  });
  const own = {
    fewestArguments: words.filter(({ required }) => required).length,
    mostArguments: words.some(({ variadic }) => variadic) ? null : words.length,
    mandatory: options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
    flags: Object.fromEntries(flags),
  };
  const below = command.commands.flatMap((child) =>
    [child.name(), ...child.aliases()].map((word) => commandsOf(child, `${name} ${word}`)),
  );
  return Object.assign({ [name]: own }, ...below);
}

/**
 * The environment variables that a checkout's source reads, each with its type.
 * @param {string} root @param {string[]} computed Those whose names the source puts together.
 */
export function variablesOf(root, computed) {
  const types = new Map(computed.map((name) => [name, 'text']));
  const files = globSync('{apps,libs}/*/src/**/*.ts', { cwd: root }).filter((file) => !/\.spec\./.test(file));
  for (const file of files) {
    for (const [, reader = '', name = ''] of readFileSync(join(root, file), 'utf8').matchAll(VARIABLE)) {
      if (TYPED_READERS.has(reader)) types.set(name, reader.replace('Setting', ''));
      else if (!types.has(name)) types.set(name, 'text');
    }
  }
  return Object.fromEntries([...types].sort(([a], [b]) => a.localeCompare(b)));
}

/**
 * Each path that can be imported from the package, with the type of each export and of its members.
 * @param {string} root
 */
export function exportsOf(root) {
  const entries = entryPointsOf(root);
  const program = ts.createProgram([...entries.values()].filter(isTypeScript), {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ESNext,
    customConditions: ['source'],
    strict: true,
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
  });
  const checker = program.getTypeChecker();
  return Object.fromEntries(
    [...entries].map(([path, file]) => {
      const source = program.getSourceFile(file);
      const module = source && checker.getSymbolAtLocation(source);
      const symbols = module ? checker.getExportsOfModule(module) : [];
      return [path, Object.fromEntries(symbols.map((symbol) => [symbol.name, shapeOf(symbol, checker)]))];
    }),
  );
}

/** @param {string} file */
function isTypeScript(file) {
  return file.endsWith('.ts');
}

/**
 * The source file behind each path in the package's `exports`, with patterns expanded.
 * @param {string} root
 */
function entryPointsOf(root) {
  /** @type {{ exports: Record<string, string> }} */
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  /** @type {Map<string, string>} */
  const entries = new Map();
  for (const [path, target] of Object.entries(exports)) {
    const [before = '', after] = join(root, target.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts')).split('*');
    const files = after === undefined ? globSync(before) : globSync(`${before}**/*${after || '.*'}`);
    for (const file of files.sort()) {
      const part = relative(before, file.slice(0, file.length - (after ?? '').length));
      entries.set(join('recon', path.replace('*', part)), file);
    }
  }
  return entries;
}

/**
 * What kind of export a symbol is. An object type or an enum gives its members, so that it can gain more.
 * @param {ts.Symbol} exported @param {ts.TypeChecker} checker
 */
function shapeOf(exported, checker) {
  const { Alias, Class, Enum, Interface, Function: Callable, Value } = ts.SymbolFlags;
  const symbol = exported.flags & Alias ? checker.getAliasedSymbol(exported) : exported;
  /** @param {ts.Symbol} member */
  const typeOf = (member) => checker.typeToString(checker.getTypeOfSymbol(member));
  /** @type {Record<string, string>} */
  const shape = { '(kind)': symbol.flags & Value ? 'value' : 'type' };
  if (symbol.flags & Callable) shape['(call)'] = typeOf(symbol);
  if (symbol.flags & Enum) {
    for (const member of symbol.exports?.values() ?? [])
      shape[member.name] = String(
        checker.getConstantValue(/** @type {ts.EnumMember} */ (member.valueDeclaration)),
      );
  } else if (symbol.flags & (Class | Interface)) {
    const isOurs = (/** @type {ts.Symbol} */ member) =>
      !member.declarations?.[0]?.getSourceFile().fileName.includes('/node_modules/');
    // The stubs that grpc-js types for each RPC repeat what the messages and the service's definition say.
    if (!/Service(?:Client|Server)$/.test(symbol.name))
      for (const member of checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isOurs))
        shape[member.name] = typeOf(member);
  } else if (symbol.flags & ts.SymbolFlags.TypeAlias) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    for (const choice of type.isUnion() ? type.types : []) shape[checker.typeToString(choice)] = 'a choice';
  }
  return shape;
}
