import { DirectoryEdit } from './directory-edit.js';

const named = (name: string) => ({ 'short-team-name': name, 'country-code': 'NO' });

it('does not take a new team for one that has just given up its name', () => {
  const edit = new DirectoryEdit([{ id: 'first', properties: named('Old') }]);
  const inputs = [
    { id: 'first', properties: named('New') },
    { id: '', properties: named('Old') },
  ];
  expect(edit.merge(inputs)).toEqual({ added: 1, changed: 1 });
  expect(edit.delete('first').properties).toMatchObject(named('New'));
});
