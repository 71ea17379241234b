import { rmSync, writeFileSync } from 'node:fs';
import { temporaryFolder } from '#test/cli';
import { startStack, type TestStack } from '#test/in-process';
import { SAMPLES, savedFormsOf } from '#test/saved-forms';

const folder = temporaryFolder();
let stack: TestStack;

beforeAll(async () => {
  stack = await startStack();
});
afterAll(async () => {
  await stack.stop();
  rmSync(folder, { recursive: true });
});

async function reportsOn(files: Record<string, string | Buffer>, flags: string[]) {
  for (const [name, content] of Object.entries(files)) writeFileSync(`${folder}/${name}`, content);
  const paths = Object.keys(files).map((name) => `${folder}/${name}`);
  const { stdout } = await stack.recon(['import', '--json', '--at', '2024-03-01', ...flags, ...paths]);
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .map(({ file, id, problems, ...report }) => ({
      ...report,
      isListed: typeof id === 'string',
      // Those of a guessed code page are checked in saved-forms.spec.ts.
      warnings: undefined,
      file: file.slice(folder.length + 1),
      problems: problems?.map(({ reason }: any) => reason),
    }));
}

it.each(SAMPLES)('imports %s in every saved form, and finds nothing new in any', async (path) => {
  const { text, forms } = savedFormsOf(path);
  const flags = path.startsWith('addresses/') ? ['--feed', 'listed'] : [];
  // The forms that need a flag are compared in saved-forms.spec.ts.
  const saved = forms.filter(({ options }) => !options);
  const files = Object.fromEntries(saved.map(({ name, content }) => [name, content]));
  const [original, ...others] = await reportsOn({ original: text, ...files }, flags);
  expect(original.accepted).toBeGreaterThan(0);
  expect(others).toEqual(saved.map(({ name }) => ({ ...original, file: name, added: 0, retired: 0 })));
});
