import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const read = (file: string) => readFileSync(file, 'utf8');
const variablesIn = (text: string) => [...new Set(text.match(/\bRECON_[A-Z\d_]*[A-Z\d]\b/g))].toSorted();
const proseOf = (page: string) => read(page).replaceAll(/^```[^]*?^```/gm, '');

function anchorsOf(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replaceAll(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function resolves(page: string, link: string) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
}

describe('the manual', () => {
  const pages = globSync('docs/*.md');

  it('has a row for each variable that the source reads, and for no other', () => {
    const sources = globSync('{apps,libs}/*/src/**/*.ts').filter((file) => !file.endsWith('.spec.ts'));
    const firstCells = read('docs/configuration.md').match(/^\|[^|]+/gm)!;
    const used = variablesIn(sources.map(read).join('\n'));
    expect(used).toContain('RECON_ADMIN_KEY');
    expect(variablesIn(firstCells.join('\n'))).toEqual(used);
  });

  it('links only to files and headings that exist', () => {
    const links = ['README.md', ...pages].flatMap((page) =>
      [...proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => ({ page, link: link! })),
    );
    expect(links.length).toBeGreaterThan(pages.length);
    expect(links.filter(({ page, link }) => !resolves(page, link))).toEqual([]);
  });

  it('lists every page in the README', () => {
    expect(pages.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
  });
});
