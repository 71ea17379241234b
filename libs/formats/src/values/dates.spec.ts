import { problem, readFile, refusal } from '#test/imports';

const seenOn = (dates: string[], options = {}) =>
  readFile(
    `host,ip,first_seen\n${dates.map((date, at) => `h${at}.example.com,192.0.2.1,"${date}"\n`).join('')}`,
    options,
  );

it.each([
  ['2024/03/25', '2024-03-25'],
  ['2024.3.5', '2024-03-05'],
  ['20240325', '2024-03-25'],
  ['20240325T130405Z', '2024-03-25T13:04:05Z'],
  ['25 Mar 2024', '2024-03-25'],
  ['05-Mar-24', '2024-03-05'],
  ['March 5th, 2024 12:30 AM', '2024-03-05T00:30Z'],
  ['Mon, 25 Mar 2024 13:04:05 +0200', '2024-03-25T11:04:05Z'],
  ['Tue Mar  5 13:04:05 UTC 2024', '2024-03-05T13:04:05Z'],
  ['2024-03-25 13:04:05.25 +0100 CET', '2024-03-25T12:04:05Z'],
  ['25.03.2024 9:04', '2024-03-25T09:04Z'],
  ['3/25/2024 1:04:05 PM', '2024-03-25T13:04:05Z'],
  ['03/03/2024', '2024-03-03'],
])('reads %s as %s', async (spelled, iso) => {
  expect(await seenOn([spelled])).toEqual(await seenOn([iso]));
});

it.each(['30 Feb 2024', '1 Foo 2024', '25/03/2024 13:00 PM', '25 Mar 2024 13:00 EST', '13/13/2024'])(
  'skips %s',
  async (date) => {
    const file = await seenOn([date, '2024-03-01'], { dates: 'dmy' });
    expect(file.problems).toEqual([problem(2, /is not a time/)]);
  },
);

it.each([[['03/04/2024']], [['25/03/24']], [['03/04/2024', '25/03/2024', '03/25/2024']]])(
  'refuses %j, and names the flag',
  async (dates) => {
    await expect(seenOn(dates)).rejects.toMatchObject(refusal(/^line 2: .*--dates dmy or --dates mdy/));
  },
);

it('takes the order from the flag, or from a later date', async () => {
  expect(await seenOn(['03/04/2024'], { dates: 'dmy' })).toEqual(await seenOn(['2024-04-03']));
  expect(await seenOn(['3/4/24'], { dates: 'mdy' })).toEqual(await seenOn(['2024-03-04']));
  expect(await seenOn(['03/04/2024', '25/04/2024'])).toEqual(await seenOn(['2024-04-03', '2024-04-25']));
  expect(await seenOn(['03/04/2024', '03/25/2024'])).toEqual(await seenOn(['2024-03-04', '2024-03-25']));
});

it('skips a date that contradicts the flag, and refuses an unknown order', async () => {
  const file = await seenOn(['25/03/2024', '03/25/2024'], { dates: 'mdy' });
  expect(file.problems).toEqual([problem(2, /in the order mdy/)]);
  await expect(seenOn([], { dates: 'ymd' })).rejects.toMatchObject(refusal(/^dates: /));
});
