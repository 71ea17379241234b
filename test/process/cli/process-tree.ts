import { execFileSync } from 'node:child_process';
import { describeWith } from '#test/programs';
import { eventually } from '#test/waiting';

export const describeWithPs = describeWith('ps', ['ps', '-A']);

function livingProcesses() {
  const listing = execFileSync('ps', ['-Aww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' });
  return [...listing.matchAll(/^ *(\d+) +(\d+) +[^Z ]+ +(.*)$/gm)].map(([, pid, parent, title]) => ({
    pid: Number(pid),
    parent: Number(parent),
    title: title!,
  }));
}

export type Listed = ReturnType<typeof livingProcesses>[number];

/** A process and all below it, parents first. */
export function treeOf(pid: number): Listed[] {
  const all = livingProcesses();
  const tree = all.filter((process) => process.pid === pid);
  for (const member of tree) tree.push(...all.filter(({ parent }) => parent === member.pid));
  return tree;
}

export function survivorsOf(tree: Listed[]) {
  return livingProcesses().filter(({ pid }) => tree.some((member) => member.pid === pid));
}

export const expectToEnd = (tree: Listed[]) => eventually(() => expect(survivorsOf(tree)).toEqual([]));

export const titled = (tree: Listed[], title: RegExp) => tree.find((member) => title.test(member.title))!;

/** Kills processes before any can react to the death of another. */
export function killTogether(tree: Listed[]) {
  for (const signal of ['SIGSTOP', 'SIGKILL']) {
    for (const { pid } of tree) {
      try {
        process.kill(pid, signal);
      } catch {
        // A database connection may have closed since the listing.
      }
    }
  }
}
