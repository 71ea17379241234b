import { parseHttpUrl, TargetGuard } from './target-guard.js';

// Nothing here connects: the guard is a function of a URL and of what a resolver says.
const resolvingTo = (...addresses: string[]) => new TargetGuard(false, async () => addresses);
const PUBLIC = '93.184.215.14';

it.each([
  'http://127.0.0.1/',
  'http://2130706433/',
  'http://0x7f.1/',
  'http://0.0.0.0/',
  'http://10.1.2.3/',
  'http://100.64.0.1/',
  'http://169.254.0.9/',
  'http://[::1]/',
  'http://[::ffff:192.168.0.1]/',
  'http://[::10.0.0.1]/',
  'http://[64:ff9b::10.0.0.1]/',
  'http://[2002:a00:1::]/',
  'http://[fe80::1]/',
  'http://[fd00::1]/',
  'http://app.LOCALHOST./',
])('refuses %s, unless private targets are allowed', (url) => {
  expect(() => resolvingTo().parse(url)).toThrow('RECON_ALLOW_PRIVATE_URLS');
  expect(new TargetGuard(true).parse(url).protocol).toBe('http:');
});

it.each(['file:///list.txt', 'ftp://example.com/', 'example.com'])('always refuses %s', (url) => {
  expect(() => new TargetGuard(true).parse(url)).toThrow('not an http or https URL');
});

it('judges where a redirect leads', () => {
  const followRedirects = (location: string) =>
    resolvingTo().parse(parseHttpUrl(location, new URL('https://example.com/a')).href);
  expect(followRedirects('/b').href).toBe('https://example.com/b');
  expect(() => followRedirects('//192.168.0.1/b')).toThrow('not a public address');
});

it('refuses a name if any of its addresses is private', async () => {
  await expect(resolvingTo(PUBLIC, '192.168.0.1').addressesOf('example.com')).rejects.toThrow(
    'example.com is at 192.168.0.1',
  );
  expect(await resolvingTo(PUBLIC, '64:ff9b::5db8:d70e').addressesOf('example.com')).toHaveLength(2);
});
