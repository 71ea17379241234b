const ELEMENT_NAME = /^(?!xml)[a-z_][\w.-]*$/i;
// XML 1.0 cannot hold these characters, even as entities.
const UNWRITABLE = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
};

export interface XmlStyle {
  readonly root: string;
  /** What the items of a list are called, by the list's name. The default is `item`. */
  readonly items?: Readonly<Record<string, string>>;
  readonly pretty?: boolean;
}

/** A JSON value as XML. A key that is no XML name, such as `-first-member-type`, becomes `<property name="…">`. */
export function toXml(value: unknown, { root, items = {}, pretty = true }: XmlStyle): string {
  const element = (name: string, content: unknown, indent: string): string => {
    const [open, close] = ELEMENT_NAME.test(name)
      ? [name, name]
      : [`property name="${escaped(name)}"`, 'property'];
    if (typeof content !== 'object' || content === null) {
      return `${indent}<${open}>${escaped(typeof content === 'string' ? content : content === null ? '' : JSON.stringify(content))}</${close}>`;
    }
    const entries: [string, unknown][] = Array.isArray(content)
      ? content.map((item) => [items[name] ?? 'item', item])
      : Object.entries(content);
    const children = entries
      .filter(([, inner]) => inner !== undefined)
      .map(([key, inner]) => element(key, inner, indent && `${indent}  `));
    return `${indent}<${open}>${children.join('')}${children.length > 0 ? indent : ''}</${close}>`;
  };
  return `<?xml version="1.0" encoding="UTF-8"?>${element(root, value, pretty ? '\n' : '')}\n`;
}

function escaped(text: string): string {
  return text.replace(UNWRITABLE, '\ufffd').replace(/[&<>"\r]/g, (character) => ENTITIES[character]!);
}
