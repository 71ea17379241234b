import { gzipSync } from 'node:zlib';
import { inChunks, problem, readFile, refusal, samplesOf } from '#test/imports';
import { ANY_RATIO_BYTES, decompressed } from './compression.js';
import { MAX_ZIP_BYTES } from './zip.js';

const MIB = 1024 * 1024;
const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);

it('stops unpacking what packs too well, at the limit', async () => {
  const packed = Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(16 * MIB))));
  let length = 0;
  const unpack = async () => {
    for await (const chunk of decompressed(inChunks(packed))) length += chunk.length;
  };
  await expect(unpack()).rejects.toMatchObject(refusal(/over 500 times its size/));
  expect(Math.round(length / MIB)).toBe(ANY_RATIO_BYTES / MIB);
});

it('refuses a spreadsheet that is too large to hold', async () => {
  const content = Buffer.alloc(MAX_ZIP_BYTES + 1);
  content.write('PK\x03\x04');
  await expect(readFile(content)).rejects.toMatchObject(refusal(/larger than 134217728 bytes/));
});

it('skips a JSON line that nests too deeply', async () => {
  const team = (value: string) => `{"short-team-name":"A","country-code":"NO","-own-notes":${value}}\n`;
  const file = await readFile(team('"x"') + team(nested(100_000)));
  expect(file).toMatchObject({ accepted: 1, problems: [problem(2, /nests deeper than 64/)] });
});

it.each([100, 100_000])('refuses YAML that nests %d deep', async (depth) => {
  await expect(
    readFile(`short-team-name: A\nhost: ${nested(depth)}\n`, { format: 'teams-yaml' }),
  ).rejects.toMatchObject(refusal(/nests deeper than 64/));
});

it('refuses YAML whose few aliases multiply', async () => {
  const levels = Array.from({ length: 9 }, (_, at) => `k${at + 1}: &a${at + 1} [${`*a${at},`.repeat(9)}]\n`);
  await expect(readFile(`host: &a0 x\n${levels.join('')}`, { format: 'teams-yaml' })).rejects.toMatchObject(
    refusal(/alias/),
  );
});

it.each([
  ['an entity', '&big;', /entity/],
  ['deep nesting', '<a>'.repeat(100), /depth|deep/i],
])('refuses XML with %s', async (_, inside, message) => {
  const scan = samplesOf('nmap')[0]
    .toString()
    .replace('<!DOCTYPE nmaprun>', '<!DOCTYPE nmaprun [<!ENTITY big "x">]>');
  await expect(readFile(scan.replace(/<host[ >]/, `${inside}$&`))).rejects.toMatchObject(refusal(message));
});
