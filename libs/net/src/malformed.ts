const QUOTED_LENGTH = 80;

/** The error that a parser throws for invalid text. Its message is safe to show to the person who supplied the text. */
export class Malformed extends Error {
  override readonly name = 'Malformed';

  constructor(text: string, complaint: string) {
    super(`${quote(text)} ${complaint}`);
  }
}

/** Shows untrusted text in a message: bounded in length, with control characters escaped. */
export function quote(text: string): string {
  const shown = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return JSON.stringify(shown).replace(
    /[\p{Cc}\p{Cf}]/gu,
    (character) => `\\u${(character.codePointAt(0) ?? 0).toString(16).padStart(4, '0')}`,
  );
}

/** The parsed value, or undefined where the text is malformed. */
export function attempt<T>(parse: (text: string) => T, text: string): T | undefined {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}
