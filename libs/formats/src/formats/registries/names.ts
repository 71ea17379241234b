// APNIC serves the objects of its national registries, and they refer to its own.
const NAMES: readonly (readonly [RegExp, string])[] = [
  [/^ripe$|\bripe\.net\b|-ripe$/i, 'RIPE NCC'],
  [/^(?:ap|jp|kr|tw|id|cn|vn)nic$|^irinn$|\bapnic\.net\b|-ap$/i, 'APNIC'],
  [/\barin\.net\b|-arin$/i, 'ARIN'],
  [/\bafrinic\.net\b|-afrinic$/i, 'AFRINIC'],
  [/\blacnic\.net\b|\b(?:registro|nic)\.br\b|-lacnic$/i, 'LACNIC'],
];

const LEGAL_FORM =
  /\b(?:inc|llc|llp|lp|ltd|ltda|limited|corp|corporation|company|co|plc|gmbh|ag|ab|as|oy|bv|nv|sa|sas|sarl|srl|spa|pty)$/i;

/** The regional registry that an RPSL source, a server's name or a handle points to. */
export function regionalRegistry(clue: string): string | undefined {
  return NAMES.find(([pattern]) => pattern.test(clue))?.[1];
}

/** Whether a name that might be a person's ends in a legal form. */
export function isCompany(name: string): boolean {
  return LEGAL_FORM.test(name.replaceAll('.', ''));
}
