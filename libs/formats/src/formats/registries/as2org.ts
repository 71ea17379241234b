import { Malformed } from '#net';
import type { Format } from '../format.js';

const LAYOUT = /^format: ?(org_id|aut)\|changed\|/;

/** CAIDA's AS-to-organisation table: organisations, and then the AS numbers that refer to them. */
export const as2org: Format<'registry'> = {
  name: 'as2org',
  kinds: ['registry'],
  recognises: (sample) => sample.comments.some((comment) => LAYOUT.test(comment)),
  read(input, sink) {
    const organisations = new Map<string, string>();
    let section: string | undefined;
    return input.lines(
      (line) => {
        const [key = '', , name = '', organisation = '', source] = line.split('|');
        if (source === undefined) throw new Malformed(line, 'has fewer than five fields');
        if (section === 'org_id') organisations.set(key, name);
        else sink.registry.asName(key, organisations.get(organisation) || name);
      },
      (comment) => void (section = LAYOUT.exec(comment)?.[1] ?? section),
    );
  },
};
