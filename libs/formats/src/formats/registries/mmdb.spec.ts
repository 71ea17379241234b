import { Reader } from 'mmdb-lib';
import { readFile, refusal, samplesOf } from '#test/imports';
import { city, mmdb } from '#test/mmdb';

const LEIDEN = city('NL', 'South Holland', 'Leiden', 52.16, 4.49);

it('sends a database as it is', async () => {
  const [sample] = samplesOf('mmdb');
  const { locations, accepted } = await readFile(sample, {}, 100);
  expect({ locations, accepted }).toEqual({ locations: sample, accepted: 1 });
  expect(new Reader(locations).get('192.0.2.1')).toEqual(LEIDEN);
});

it.each([20, 300])('knows one that lacks its last %d bytes by its tree, and refuses it', async (bytes) => {
  await expect(readFile(mmdb({ '192.0.2.0/24': LEIDEN }).subarray(0, -bytes))).rejects.toMatchObject(
    refusal(/truncated/),
  );
});

it('refuses a database of something else, which would replace the cities', async () => {
  const content = mmdb({ '192.0.2.0/24': { autonomous_system_number: 64496 } }, 'GeoLite2-ASN');
  await expect(readFile(content)).rejects.toMatchObject(refusal(/not a database of locations/));
});
