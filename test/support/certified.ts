import { readFileSync } from 'node:fs';
import { Failure } from '#runtime';
import { readFile } from './imports.js';
import { mutationsOf } from './mutations.js';
import { ROOT } from './environment.js';

export const ISSUER = 'C=US, O="Example, Inc.", CN=Example CA';
export const LOGGED_AT = 1_709_294_400;

export const pemOf = (name: string) => readFileSync(`${ROOT}test/fixtures/certificates/${name}.pem`, 'utf8');

/** Like `readFile`, with the names in certificates that it sent to the store. */
export async function readCertified(...file: Parameters<typeof readFile>) {
  const reply = await readFile(...file);
  const certified = reply.batches.flatMap((batch) => batch.certificates);
  return { ...reply, certified, hosts: certified.map(({ name }) => name) };
}

/** What the two certificates say that the binary and PEM samples hold. */
export function sampleNames(first: number, second: number) {
  const both = { issuer: ISSUER, notBefore: 1_797_708_518, notAfter: 1_805_484_518 };
  const web = { ...both, seenAt: first, organisation: 'Bücher, Ltd' };
  return [
    ...['www.example.com', '*.example.com', 'example.com'].map((name) => ({ ...web, name })),
    { ...both, name: 'mail.example.org', seenAt: second, organisation: '' },
  ];
}

/** Every mutation of a file is imported or refused in plain words, and both happen. */
export async function expectToSurviveMutations(format: string, content: Buffer) {
  const outcomes = new Set<string>();
  for (const mutant of mutationsOf(content, 500)) {
    try {
      await readFile(mutant, { format });
      outcomes.add('imported');
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      outcomes.add(error.kind);
    }
  }
  expect(outcomes).toEqual(new Set(['imported', 'invalid']));
}
