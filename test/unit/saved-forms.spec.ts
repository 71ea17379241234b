import { readFile } from '#test/imports';
import { SAMPLES, savedFormsOf } from '#test/saved-forms';

/** All that reaches the stores, digests included, and why anything did not. Only line numbers may differ. */
async function outcome(content: string | Buffer, options = {}) {
  const file = await readFile(content, options);
  const warnings = file.warnings.map((warning) => /--\w+/.exec(warning)?.[0]);
  return { ...file, warnings, problems: file.problems.map(({ reason }) => reason) };
}

describe.each(SAMPLES)('%s', (path) => {
  const { text, forms } = savedFormsOf(path);

  it.each(forms)('gives the same records with $name', async ({ name, content, options }) => {
    const expected = await outcome(text);
    expect(expected.accepted).toBeGreaterThan(0);
    const isGuessed = name === 'Windows-1252' && /[^\0-\x7f]/.test(text);
    expect(await outcome(content, options)).toEqual({
      ...expected,
      warnings: isGuessed ? ['--encoding'] : [],
    });
  });
});
