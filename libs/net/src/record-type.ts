import { Malformed } from './malformed.js';

/** One of IANA's DNS registries: mnemonics for 16-bit codes, with RFC 3597's spelling for the rest. */
class CodeTable {
  private readonly codes: ReadonlyMap<string, number>;
  private readonly mnemonics: ReadonlyMap<number, string>;
  private readonly numbered: RegExp;

  constructor(
    private readonly word: 'TYPE' | 'CLASS',
    codes: Record<string, number>,
  ) {
    this.codes = new Map(Object.entries(codes));
    this.mnemonics = new Map([...this.codes].map(([mnemonic, code]) => [code, mnemonic]));
    this.numbered = new RegExp(`^(?:${word})?(\\d{1,5})$`);
  }

  /** Reads a mnemonic in any case, `TYPE65280`, or a bare code. */
  parse(text: string): number {
    const upper = text.toUpperCase();
    const code = this.codes.get(upper) ?? Number(this.numbered.exec(upper)?.[1]);
    if (code >= 1 && code <= 0xffff) return code;
    throw new Malformed(text, `is not a DNS record ${this.word.toLowerCase()}`);
  }

  mnemonic(code: number): string {
    return this.mnemonics.get(code) ?? `${this.word}${code}`;
  }
}

// prettier-ignore
export const RR = {
  A: 1, NS: 2, MD: 3, MF: 4, CNAME: 5, SOA: 6, MB: 7, MG: 8, MR: 9, NULL: 10, WKS: 11, PTR: 12, HINFO: 13,
  MINFO: 14, MX: 15, TXT: 16, RP: 17, AFSDB: 18, X25: 19, ISDN: 20, RT: 21, NSAP: 22, 'NSAP-PTR': 23, SIG: 24,
  KEY: 25, PX: 26, GPOS: 27, AAAA: 28, LOC: 29, NXT: 30, EID: 31, NIMLOC: 32, SRV: 33, ATMA: 34, NAPTR: 35,
  KX: 36, CERT: 37, A6: 38, DNAME: 39, SINK: 40, OPT: 41, APL: 42, DS: 43, SSHFP: 44, IPSECKEY: 45, RRSIG: 46,
  NSEC: 47, DNSKEY: 48, DHCID: 49, NSEC3: 50, NSEC3PARAM: 51, TLSA: 52, SMIMEA: 53, HIP: 55, NINFO: 56,
  RKEY: 57, TALINK: 58, CDS: 59, CDNSKEY: 60, OPENPGPKEY: 61, CSYNC: 62, ZONEMD: 63, SVCB: 64, HTTPS: 65,
  DSYNC: 66, SPF: 99, NID: 104, L32: 105, L64: 106, LP: 107, EUI48: 108, EUI64: 109, TKEY: 249, TSIG: 250,
  URI: 256, CAA: 257, AVC: 258, DOA: 259, AMTRELAY: 260, RESINFO: 261, WALLET: 262, TA: 32768, DLV: 32769,
} as const;

export const CLASS_IN = 1;

export const recordTypes = new CodeTable('TYPE', RR);
export const recordClasses = new CodeTable('CLASS', {
  IN: CLASS_IN,
  CS: 2,
  CH: 3,
  HS: 4,
  NONE: 254,
  ANY: 255,
});
