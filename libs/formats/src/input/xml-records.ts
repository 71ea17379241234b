import { SAXParser } from 'sax';
import { quote } from '#net';
import type { Input } from './input.js';
import { MAX_NESTING, MAX_RECORD_LENGTH } from './json-scanner.js';

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: XmlElement[];
  /** Where it starts. */
  readonly line: number;
  /** Its own text, without its children's. */
  text: string;
}

/** The trimmed text of the first child of that name, or nothing. */
export function textUnder(element: XmlElement, name: string): string {
  return element.children.find((child) => child.name === name)?.text.trim() ?? '';
}

/** Reads every element that has one of these names as a record. */
export async function readXml(
  input: Input,
  names: readonly string[],
  read: (element: XmlElement) => void,
): Promise<void> {
  const broken = (reason: string, line: number): Error => input.truncated(reason, line);
  for await (const elements of elementsIn(input.text(), names, broken)) {
    for (const element of elements) input.record(element.line, read, element);
  }
}

/**
 * Yields, for each piece of text, the elements with these names that it completes. Namespace prefixes are ignored.
 * Only XML's own five entities and character references are read: a DTD is never consulted, so nothing is expanded or
 * fetched.
 */
export async function* elementsIn(
  texts: AsyncIterable<string>,
  names: readonly string[],
  errorAt: (reason: string, line: number) => Error,
): AsyncGenerator<XmlElement[]> {
  const parser = new SAXParser(true, { strictEntities: true, maxTagDepth: MAX_NESTING });
  const open: XmlElement[] = [];
  const whole: XmlElement[] = [];
  let lastBoundary = 0;

  const broken = (reason: string): Error => errorAt(reason, parser.line + 1);
  parser.onerror = (error) => {
    throw error;
  };
  parser.onopentag = ({ name: qualified, attributes }) => {
    const name = qualified.slice(qualified.indexOf(':') + 1);
    if (open.length === 0) lastBoundary = parser.position;
    if (open.length === 0 && !names.includes(name)) return;
    const element = { name, attributes, children: [], line: parser.line + 1, text: '' };
    open.at(-1)?.children.push(element);
    open.push(element);
  };
  parser.ontext = parser.oncdata = (text) => {
    if (open.length > 0) open.at(-1)!.text += text;
  };
  parser.onclosetag = () => {
    const element = open.pop();
    if (element && open.length === 0) whole.push(element);
  };

  let started = false;
  for await (const piece of texts) {
    // XML allows nothing before its declaration, but a pasted file often has a blank line there.
    const text: string = started ? piece : piece.trimStart();
    started ||= text !== '';
    const fault = faultIn(() => parser.write(text));
    yield whole.splice(0);
    if (fault !== undefined) throw broken(`the XML is not valid in line ${parser.line + 1}: ${fault}`);
    if (parser.position - lastBoundary > MAX_RECORD_LENGTH) {
      throw broken(`the XML has an element of over ${MAX_RECORD_LENGTH} characters`);
    }
  }
  const line = parser.line + 1;
  if (faultIn(() => parser.close()) === undefined) return;
  throw errorAt(`the file is truncated: its XML breaks off in line ${line}`, line);
}

function faultIn(step: () => void): string | undefined {
  try {
    step();
    return undefined;
  } catch (error) {
    return quote((error as Error).message.split('\n', 1)[0]!);
  }
}
