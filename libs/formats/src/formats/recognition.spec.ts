import { globSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from '#test/environment';
import { inChunks, readFile, refusal, samplesOf } from '#test/imports';
import { decompressed } from '../input/compression.js';
import { takeSample } from '../input/sample.js';
import { FORMATS } from './index.js';

const SPECS = globSync(`${ROOT}libs/formats/src/formats/*/*.spec.ts`).map((path) => basename(path));

describe.each(FORMATS)('$name', (format) => {
  it('has a spec, a name of its own and a sample', () => {
    expect(SPECS).toContain(`${format.name}.spec.ts`);
    expect(FORMATS.filter(({ name }) => name === format.name)).toHaveLength(1);
    expect(samplesOf(format.name)).not.toHaveLength(0);
  });

  it('is the only format that claims its samples', async () => {
    const rivals = FORMATS.filter((other) => format.generic || !other.generic);
    for (const content of samplesOf(format.name)) {
      await using file = await takeSample(decompressed(inChunks(content)));
      const claims = rivals.filter((rival) => rival.recognises(file.sample));
      expect(claims.map(({ name }) => name)).toEqual([format.name]);
      expect(await readFile(content)).toMatchObject({ format: format.name, skipped: 0 });
    }
  });
});

it.each([
  ['nothing', '', /is empty/],
  ['packed blank lines', gzipSync('\n \n'), /is empty/],
  ['prose', 'Dear all,\nour site has moved.\nexample.com\nThanks.\n', /starts with "Dear all,"/],
  ['HTML', '<!DOCTYPE html>\n<title>example.com</title>\nexample.com\n', /an HTML page/],
  ['a word list', 'www\nmail\ndev.api\nname\nvpn\n', /not recognised/],
  ['URLs', 'https://a.example.com/\nhttps://b.example.com/\n', /not recognised/],
  ['mailboxes', 'a@example.com\nb@example.com\n', /not recognised/],
  ['a hosts file', '0.0.0.0 ads.example.com\n', /not recognised/],
  ['binary data', Buffer.from('377abcaf271c00040a00', 'hex'), /binary/],
])('refuses %s, and names the known formats', async (_, content, message) => {
  const read = readFile(content);
  await expect(read).rejects.toMatchObject(refusal(message));
  await expect(read).rejects.toMatchObject(refusal(/Known formats: .*cof.*pfx2as/));
});

it('refuses a format that it does not know', async () => {
  await expect(readFile('a.example.com', { format: 'nope' })).rejects.toMatchObject(
    refusal(/"nope".*Known formats/),
  );
});
