import { isIP } from 'node:net';
import { Malformed } from '#net';
import type { Format } from '../format.js';

// CAIDA writes tabs. The other separators and the quotes are what a spreadsheet makes of them.
const ROUTE = /^"?([^\s,;"]+)[\s,;"]+(\d+)[\s,;"]+([^\s;"]+)[\s;"]*$/;
// "_" joins the origins of a prefix that several announce, and "," the members of an AS set.
const BETWEEN_ORIGINS = /[_,]/;

/** CAIDA's Routeviews prefix-to-AS table: a network, its length and its origins on each line. */
export const pfx2as: Format<'routes'> = {
  name: 'pfx2as',
  kinds: ['routes'],

  recognises: (sample) =>
    sample.linesMatch((line) => {
      const [, network = '', length = '', origins = ''] = ROUTE.exec(line) ?? [];
      return isIP(network) !== 0 && Number(length) <= 128 && /^\d+(?:[_,.]\d+)*$/.test(origins);
    }),

  read(input, sink) {
    // CAIDA's tables have no header. One that is kept by hand can name and date itself in comments.
    const { sample } = input;
    sink.describe({
      source: sample.commentField('Recon-Source') ?? 'pfx2as',
      time: sample.commentField('Recon-Date'),
    });
    return input.lines((line) => {
      const route = ROUTE.exec(line);
      if (!route) throw new Malformed(line, 'is not a network, a prefix length and an origin');
      sink.routes.route({ prefix: `${route[1]}/${route[2]}`, origins: route[3]!.split(BETWEEN_ORIGINS) });
    });
  },
};
