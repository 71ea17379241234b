import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, matchesGlob } from 'node:path';
import { temporaryFolder } from '#test/cli';
import { ROOT } from '#test/environment';

const dockerfile = readFileSync(`${ROOT}Dockerfile`, 'utf8');
const lastStage = dockerfile.slice(dockerfile.lastIndexOf('\nFROM '));
const wordsAfter = (start: string, text = lastStage) =>
  text
    .split('\n')
    .filter((line) => line.startsWith(`${start} `))
    .map((line) => line.split(' ').slice(start.split(' ').length));

/** What the last stage takes from the build, and where it puts it. */
export const COPIES = wordsAfter('COPY --from=build').flatMap((words) => {
  const to = words.pop()!;
  return words.map((from) => ({
    from: from.replace('/app/', ''),
    to: to.endsWith('/') ? join(to, basename(from)) : to,
  }));
});

function productionPackages() {
  const removed = wordsAfter('RUN rm -rf', dockerfile).flat();
  const { packages } = JSON.parse(readFileSync(`${ROOT}package-lock.json`, 'utf8'));
  return Object.keys(packages)
    .filter((path) => path.lastIndexOf('node_modules/') === 0 && !packages[path].dev)
    .filter((path) => !removed.some((glob) => matchesGlob(path, glob) || dirname(path) === glob))
    .filter((path) => existsSync(ROOT + path));
}

/** A folder that holds what the Dockerfile would put in /app, with the image's entry point and variables. */
export function layOutImage() {
  const folder = temporaryFolder();
  for (const { from, to } of COPIES) cpSync(ROOT + from, join(folder, to), { recursive: true });
  for (const path of productionPackages()) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(ROOT + path, join(folder, path));
  }
  const pairs = wordsAfter('ENV').flatMap((words) => words.map((pair) => pair.split(/=(.*)/, 2)));
  const variables = Object.fromEntries(pairs);
  return {
    folder,
    entrypoint: JSON.parse(wordsAfter('ENTRYPOINT')[0]!.join(' ')) as string[],
    // Otherwise a linked package would look for its own dependencies in the checkout.
    variables: { ...variables, NODE_OPTIONS: `${variables.NODE_OPTIONS} --preserve-symlinks` },
  };
}

export type Image = ReturnType<typeof layOutImage>;
