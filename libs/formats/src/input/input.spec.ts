import { constants, gunzipSync, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { manyPairs, problem, readFile, refusal, samplesOf } from '#test/imports';
import { MAX_LINE_LENGTH } from './lines.js';

const SAVED_AS: [string, (text: string) => string | Buffer][] = [
  ['gzip', (text) => gzipSync(text)],
  ['gzip in two members', (text) => Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))])],
  ['UTF-8 with a mark', (text) => `\ufeff${text}`],
  ['UTF-16 with a mark', (text) => iconv.encode(text, 'utf-16le', { addBOM: true })],
  ['big-endian UTF-16 with no mark', (text) => iconv.encode(text, 'utf-16be')],
  ['UTF-32', (text) => iconv.encode(text, 'utf-32le', { addBOM: true })],
  ['Windows-1252', (text) => iconv.encode(text, 'windows-1252')],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['blank lines and spaces', (text) => `\n${text.replaceAll('\n', ' \n\n  ')}`],
  ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0')],
  ['comments', (text) => `# exported by hand\n${text}// the end\n`],
  ['colour', (text) => text.replace(/.+/g, '\x1b[32m$&\x1b[0m')],
];

const GUESSED = expect.stringMatching(/Windows-1252.*--encoding/);

describe.each(['cof', 'host-ip', 'names', 'pfx2as', 'firehol'])('%s', (format) => {
  it.each(SAVED_AS)('reads the same as %s, wherever the chunks are cut', async (form, save) => {
    for (const sample of samplesOf(format)) {
      const isGuessed = form === 'Windows-1252' && sample.includes('bücher');
      const expected = { ...(await readFile(sample)), warnings: isGuessed ? [GUESSED] : [] };
      expect(await readFile(save(sample.toString()))).toEqual(expected);
      expect(await readFile(save(sample.toString()), {}, 1)).toEqual(expected);
    }
  });
});

it('numbers lines rightly when a CRLF is cut in two', async () => {
  const file = await readFile('a.example.com\r\n\r\nb..example.com\r\n', {}, 1);
  expect(file.problems).toEqual([problem(3, /empty label/)]);
});

it('decodes a legacy byte that comes long after the head', async () => {
  const file = await readFile(iconv.encode(`${manyPairs(5000)}bücher.example,192.0.2.1\n`, 'windows-1252'));
  expect(file.records.at(-1)).toBe('xn--bcher-kva.example A 192.0.2.1');
});

it('skips a name in an unknown code page, but not a row with such a note', async () => {
  const text = 'host,ip,note\nпример.example,192.0.2.1,\na.example.com,192.0.2.1,пример\n';
  const file = await readFile(iconv.encode(text, 'windows-1251'));
  expect(file).toMatchObject({ accepted: 1, problems: [problem(2, /save the file as UTF-8/)] });
});

it('skips a line that is too long, and goes on', async () => {
  const file = await readFile(`${'x'.repeat(MAX_LINE_LENGTH + 1)}\n${manyPairs(2)}`);
  expect(file).toMatchObject({ accepted: 2, problems: [problem(1, /longer than 1048576/)] });
});

it.each([100, 30_000])('keeps every whole record of %d when the gzip data ends early', async (count) => {
  const packed = gzipSync(manyPairs(count));
  const cut = packed.subarray(0, Math.floor(packed.length * 0.8));
  const whole = gunzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH }).toString().split('\n').length - 1;
  const file = await readFile(cut);
  expect(file).toMatchObject({
    truncated: true,
    accepted: whole,
    problems: [problem(whole + 1, /truncated/)],
  });
  expect(file.records).toHaveLength(whole);
});

it('refuses a snapshot whose gzip data ends early', async () => {
  const cut = gzipSync(samplesOf('pfx2as')[0]).subarray(0, -4);
  await expect(readFile(cut)).rejects.toMatchObject(refusal(/truncated/));
});

it('refuses gzip data that is damaged', async () => {
  const packed = gzipSync(manyPairs(10));
  packed[packed.length - 6] ^= 0xff;
  await expect(readFile(packed)).rejects.toMatchObject(refusal(/gzip data is damaged/));
});
