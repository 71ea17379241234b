import {
  Composer,
  type CST,
  type Document,
  isMap,
  isNode,
  isSeq,
  Lexer,
  LineCounter,
  type Node,
  Parser,
  visit,
} from 'yaml';
import { Malformed } from '#net';
import { Failure, messageOf } from '#runtime';
import { type Input, wholeText } from './input.js';
import type { JsonObject } from './json.js';
import { MAX_NESTING } from './json-scanner.js';

export const MAX_YAML_LENGTH = 4 * 1024 * 1024;
export const MAX_ALIASES = 10_000;
/** The limit on the total length of the text that a file's aliases expand to. */
const MAX_ALIASED_LENGTH = 4 * MAX_YAML_LENGTH;

/**
 * Reads every mapping of a YAML file as a record: each document, or the items of its list, which may be at one of
 * `listKeys`. Scalars other than null stay text, so that `NO` and `008` are unchanged. Returns the mappings that
 * enclose such lists.
 */
export async function readYaml(
  input: Input,
  read: (record: JsonObject) => void,
  listKeys: readonly string[] = [],
): Promise<JsonObject[]> {
  const lineCounter = new LineCounter();
  const text = (await wholeText(input, MAX_YAML_LENGTH)).replace(/\r\n?/g, '\n');
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const refuse = (reason: string, offset?: number): Failure =>
    new Failure('invalid', `the YAML cannot be read (line ${lineAt(offset)}: ${reason.slice(0, 200)})`);
  const composer = new Composer({ schema: 'failsafe', customTags: ['null'], merge: true, stringKeys: true });
  const documents = [...composer.compose(tokensOf(text, lineCounter, refuse))];

  checkAliases(documents, (reason, node) => refuse(reason, node.range?.[0]));

  const envelopes: JsonObject[] = [];
  for (const document of documents) {
    const [error] = document.errors;
    if (error) throw refuse(error.message, error.pos[0]);
    let value: unknown;
    try {
      value = document.toJS({ maxAliasCount: -1 });
    } catch (cause) {
      throw refuse(messageOf(cause), document.range[0]);
    }
    if (value === null) continue;

    const top = document.contents;
    const key = listKeys.find((name) => isMap(top) && isSeq(top.get(name)));
    if (key !== undefined) envelopes.push(value as JsonObject);
    const list = key === undefined ? top : document.get(key);
    const nodes = isSeq(list) ? list.items : [list];
    const records = [key === undefined ? value : (value as JsonObject)[key]].flat();
    for (const [index, record] of records.entries()) {
      const node = nodes[index];
      input.record(lineAt(isNode(node) ? node.range?.[0] : 0), (item) => read(mappingOf(item)), record);
    }
  }
  return envelopes;
}

/** Depth is checked while parsing, before it can take up memory or the stack. */
function* tokensOf(
  text: string,
  lineCounter: LineCounter,
  refuse: (reason: string, offset: number) => Failure,
): Generator<CST.Token> {
  const parser = new Parser(lineCounter.addNewLine);
  lineCounter.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document, and the scalar that is being read.
    if (parser.stack.length > MAX_NESTING + 2)
      throw refuse(`it nests deeper than ${MAX_NESTING}`, parser.offset);
  }
  yield* parser.end();
}

/** Limits the size that the file would have with its aliases expanded, since later steps expand them. */
function checkAliases(documents: readonly Document[], refuse: (reason: string, node: Node) => Failure): void {
  let aliases = 0;
  let aliased = 0;
  const anchored = new Map<string, Node>();
  const lengths = new Map<unknown, number>();
  for (const document of documents) {
    visit(document, {
      Value(_, node) {
        if (node.anchor === undefined) return;
        // The library searches all earlier anchors for each alias.
        if (lengths.size >= MAX_ALIASES) throw refuse(`it has more than ${MAX_ALIASES} anchors`, node);
        anchored.set(node.anchor, node);
        lengths.set(node, node.range![1] - node.range![0]);
      },
      Alias(_, node, path) {
        const target = anchored.get(node.source);
        if (++aliases > MAX_ALIASES) throw refuse(`it has more than ${MAX_ALIASES} aliases`, node);
        if (target && path.includes(target)) throw refuse('an alias is inside its own anchor', node);
        const length = lengths.get(target) ?? 0;
        if ((aliased += length) > MAX_ALIASED_LENGTH)
          throw refuse(`its aliases stand for more than ${MAX_ALIASED_LENGTH} characters`, node);
        for (const outer of path) if (lengths.has(outer)) lengths.set(outer, lengths.get(outer)! + length);
      },
    });
  }
}

function mappingOf(value: unknown): JsonObject {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as JsonObject;
  throw new Malformed(JSON.stringify(value), 'is not a YAML mapping');
}
