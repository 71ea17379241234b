import iconv from 'iconv-lite';
import { problem, readFile, refusal } from '#test/imports';

const hosts = (label: string) => `a.example.com,192.0.2.1\n${label}.example,192.0.2.2\n`;

it.each([
  ['windows-1251', 'пример'],
  ['windows-1250', 'białystok'],
  ['shift_jis', 'テスト'],
])('asks for the code page %s, and reads it once named', async (encoding, label) => {
  const saved = iconv.encode(hosts(label), encoding);
  expect((await readFile(saved)).problems).toEqual([problem(2, /--encoding/)]);
  expect(await readFile(saved, { encoding }, 1)).toEqual(await readFile(hosts(label)));
});

it('warns that it has taken a Latin code page for Windows-1252, and shows a word', async () => {
  const saved = iconv.encode(hosts('kočka'), 'windows-1250');
  expect((await readFile(saved)).warnings).toEqual([
    expect.stringMatching(/Windows-1252, as in "koèka".*--encoding/),
  ]);
  expect(await readFile(saved, { encoding: 'windows-1250' })).toEqual(await readFile(hosts('kočka')));
});

it('suggests a code page', async () => {
  const text = `${hosts('пример')}# Список серверов нашей компании, которые доступны из интернета\n`;
  const { problems } = await readFile(iconv.encode(text, 'windows-1251'));
  expect(problems).toEqual([problem(2, /it may be windows-1251/)]);
});

it('skips a value that is not in the encoding that was named', async () => {
  const { problems } = await readFile(Buffer.from(hosts('bücher'), 'latin1'), { encoding: 'utf-8' });
  expect(problems).toEqual([problem(2, /--encoding/)]);
});

it.each(['klingon', 'base64', '__proto__'])('refuses the encoding %s', async (encoding) => {
  await expect(readFile(hosts('b'), { encoding })).rejects.toMatchObject(refusal(/is not an encoding/));
});
