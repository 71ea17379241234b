// Each function lists the ways in which a program written against a release would fail on the current code.

/** For nested records: every released key must still be there, with the same value. */
export function breaksInRecord(released: any, current: any, path: string[] = []): string[] {
  if (current === undefined) return [`${path.join(' ')} is gone`];
  if (typeof released !== 'object')
    return released === current ? [] : [`${path.join(' ')} was ${released}, and is now ${current}`];
  return Object.keys(released).flatMap((key) => breaksInRecord(released[key], current[key], [...path, key]));
}

export function breaksInCommands(released: any, current: any): string[] {
  return Object.entries<any>(released).flatMap(([name, was]) => {
    const now = current[name];
    if (!now) return [`${name} is gone`];
    const breaks: string[] = [];
    if (now.fewestArguments > was.fewestArguments) breaks.push(`${name} needs more arguments`);
    if ((now.mostArguments ?? Infinity) < (was.mostArguments ?? Infinity))
      breaks.push(`${name} takes fewer arguments`);
    for (const flag of missingFrom(was.mandatory, now.mandatory)) breaks.push(`${name} now needs ${flag}`);
    for (const [flag, { takes, choices }] of Object.entries<any>(was.flags)) {
      breaks.push(...breaksInRecord(takes, now.flags[flag]?.takes, [name, flag]));
      const offered = now.flags[flag]?.choices;
      if (offered && (!choices || missingFrom(offered, choices).length > 0))
        breaks.push(`${name} ${flag} has fewer choices`);
    }
    return breaks;
  });
}

/** The items of `wanted` that `list` lacks. */
export function missingFrom(list: string[] = [], wanted: string[] = []): string[] {
  return wanted.filter((item) => !list.includes(item));
}
