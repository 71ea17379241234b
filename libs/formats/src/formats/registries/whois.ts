import type { Format } from '../format.js';
import { readRpsl } from './rpsl.js';
import { ARIN_KEYS, takeArin } from './whois-arin.js';
import { namesDomain } from './whois-domain.js';
import { IRT_KEYS, IrtObjects } from './whois-irt.js';
import { WhoisReply } from './whois-reply.js';
import { RPSL_KEYS, takeRpsl } from './whois-rpsl.js';

const KEYS = new Set([...RPSL_KEYS, ...ARIN_KEYS, ...IRT_KEYS]);
const RESOURCE = /^(?:(?:inet6?num|netrange):\s*[\da-f]+[.:/]|(?:aut-num|asnumber):\s*(?:AS)?\d)/i;
const OTHER_OBJECT = /^(?:organisation|role|irt|person|route6?|mntner|orgid|pochandle):\s/i;
const ABUSE_COMMENT = /^Abuse contact for ['‘’](.{1,100})['’] is ['‘’](.{1,300})['’]/i;

/** Without the spaces and dashes that a word processor changes. */
const bare = (resource = ''): string => resource.replace(/[\s–-]+/g, ' ').toLowerCase();

/** Replies and bulk dumps of the regional registries. A referral puts ARIN's layout and RPSL in one file. */
export const whois: Format<'registry' | 'teams'> = {
  name: 'whois',
  kinds: ['registry', 'teams'],
  recognises: (sample) =>
    sample.lines.some((line) => RESOURCE.test(line)) ||
    (sample.lines.some((line) => OTHER_OBJECT.test(line)) &&
      sample.lines.some((line) => /^(?:source|orgname):\s/i.test(line)) &&
      !namesDomain(sample)),
  async read(input, sink) {
    const reply = new WhoisReply(input, sink);
    const teams = new IrtObjects();
    let announced: RegExpExecArray | null = null;
    try {
      await readRpsl(input, {
        keys: KEYS,
        comment: (comment) =>
          void (announced = ABUSE_COMMENT.exec(comment.replace(/\s+/g, ' ')) ?? announced),
        object(object) {
          const [, resource, mailbox] = announced ?? [];
          teams.take(object);
          takeRpsl(
            object,
            reply,
            resource && bare(resource) === bare(object.get(object.type)) ? mailbox : undefined,
          );
          takeArin(object, reply);
        },
      });
    } finally {
      // If the file is truncated, the objects before the break are kept.
      input.keepingLine(() => reply.flush());
      input.keepingLine(() => teams.flush(input, sink));
    }
  },
};
