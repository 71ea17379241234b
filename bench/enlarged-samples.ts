import { readdirSync, readFileSync } from 'node:fs';

const TESTS = new URL('../../test/', import.meta.url);
const SAMPLES = new URL('fixtures/formats/', TESTS);
/** A MaxMind DB is not read by the record, and a company file's names must differ. */
const UNREPEATABLE = /^(?:mmdb|companies)\//;
/** What stands before and after the records, where a file cannot simply be joined to itself. */
const FRAMES: [samples: RegExp, frame: RegExp][] = [
  [/^nmap\//, /^([^]*?)(<host[ >][^]*<\/host>)([^]*)$/],
  [/^firehol\//, /^((?:#.*\n)+)([^]*)()$/],
  [/^spamhaus-json\//, /^()([^]*\n)(.+\n)$/],
  [/^iana\//, /^([^]*?)(<record>[^]*<\/record>)([^]*)$/],
  [/^(?:teams-csv|iana-csv)\/|^as-names\/.*csv|^addresses\/.*csv/, /^(.*\n)([^]*)()$/],
];
/** Headers that promise a number of records. */
const PROMISES = /^(?:# Entries|; Prefixes|2\.3\||\w+\|\*\|).*\n/gm;
/** These are held whole, and come last so that their memory is not counted for the others. */
const HELD_WHOLE = /^teams-(?:csv|yaml)\//;

export interface EnlargedSample {
  readonly name: string;
  /** The file, at about so many bytes before any compression. */
  readonly of: (bytes: number) => Buffer;
}

/** The tests' sample of every format, with its records repeated. */
export async function enlargedSamples(): Promise<EnlargedSample[]> {
  const names = readdirSync(SAMPLES)
    .flatMap((format) => readdirSync(new URL(format, SAMPLES)).map((file) => `${format}/${file}`))
    .filter((name) => !UNREPEATABLE.test(name));
  const streamed = names.filter((name) => !HELD_WHOLE.test(name));
  return [
    ...streamed.map(enlarged),
    await spreadsheet(),
    ...names.filter((name) => HELD_WHOLE.test(name)).map(enlarged),
  ];
}

function enlarged(name: string): EnlargedSample {
  const text = readFileSync(new URL(name, SAMPLES), 'latin1').replace(PROMISES, '');
  const frame = FRAMES.find(([samples]) => samples.test(name))?.[1];
  const [, before = '', records = text, after = ''] = frame?.exec(text) ?? [];
  const gap = name.startsWith('whois') ? '\n' : '';
  const of = (bytes: number): Buffer => {
    const copies = Math.floor(bytes / records.length);
    const end = after.replace(/(?<="records":)\d+/, (count) => String(Number(count) * copies));
    return Buffer.from(before + (records + gap).repeat(copies) + end, 'latin1');
  };
  return { name, of };
}

async function spreadsheet(): Promise<EnlargedSample> {
  const { workbook } = (await import(new URL('support/spreadsheets.ts', TESTS).href)) as {
    workbook: (sheets: Record<string, string[][]>) => Buffer;
  };
  const row = (_: unknown, at: number): string[] => [`h${at}.example.com`, `192.0.2.${at % 256}`];
  return {
    name: 'host-ip, as .xlsx',
    of: (bytes) => workbook({ Hosts: Array.from({ length: bytes / 30 }, row) }),
  };
}
