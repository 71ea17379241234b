import { invalidField } from '#runtime';
import { prefixesOf } from '../../values/ranges.js';
import type { Format } from '../format.js';
import { isAddressList, readAddresses } from './address-rows.js';

/** Any list of addresses, prefixes or ranges. It says nothing of what it is, so the options must. */
export const addresses: Format<'feed'> = {
  name: 'addresses',
  gives: ['feed'],
  general: true,

  recognises: isAddressList,

  readAs({ feed, provider }, sample) {
    if (provider) return providerRanges;
    if (feed || sample.commentField('Recon-Feed')) return addresses;
    throw invalidField(
      'feed',
      "a bare list of addresses says nothing of what it lists: give --feed NAME for a blocklist, or --provider NAME for a provider's ranges",
    );
  },

  read(input, sink) {
    const { sample } = input;
    sink.describe({
      source: sample.commentField('Recon-Feed'),
      category: sample.commentField('Recon-Category'),
      time: sample.commentField('Recon-Date'),
    });
    return readAddresses(input, (entry, cell) => {
      const reference = cell('reference').replace(/\s+/g, ' ');
      sink.feed.entry(entry, { firstSeen: cell('firstSeen'), lastSeen: cell('lastSeen'), reference });
    });
  },
};

const providerRanges: Format<'provider'> = {
  name: addresses.name,
  gives: ['provider'],

  recognises: isAddressList,

  read(input, sink) {
    sink.describe({ time: input.sample.commentField('Recon-Date') });
    return readAddresses(input, (entry, cell) => {
      for (const { text } of prefixesOf(entry)) {
        sink.provider.range({ prefix: text, service: cell('service'), region: cell('region') });
      }
    });
  },
};
