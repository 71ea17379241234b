const LEGAL_FORM =
  /\b(?:inc|llc|llp|lp|ltd|ltda|limited|corp|corporation|company|co|plc|gmbh|ag|ab|as|oy|bv|nv|sa|sas|sarl|srl|spa|pty)$/i;

/** Whether a name that might be a person's ends in a legal form. */
export function isCompany(name: string): boolean {
  return LEGAL_FORM.test(name.replaceAll('.', ''));
}
