import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { type Api, apiOf, cof } from '#test/api';
import { describeInBrowser, useBrowser } from '#test/browser';
import { startDnsServer, type TestDnsServer } from '#test/dns-server';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { startStack, type TestStack } from '#test/in-process';

const MARKUP = '<img/src=x/onerror=alert(1)><b>bold</b>';
const MANY = 100_000;

let stack: TestStack;
let api: Api;
let dns: TestDnsServer;
let crtsh: TestHttpServer;

beforeAll(async () => {
  dns = await startDnsServer({ 'new.fresh.test': ['A 192.0.2.77'] });
  crtsh = await startHttpServer((_, reply) =>
    reply.end(JSON.stringify([{ name_value: 'new.fresh.test', entry_timestamp: '2024-01-01T00:00:00' }])),
  );
  stack = await startStack({
    sample: true,
    variables: { RECON_CRTSH_URL: crtsh.url, RECON_CERTSPOTTER_URL: 'off', RECON_DNS_SERVERS: dns.address },
  });
  api = apiOf(stack);
  await api.load(
    cof(
      'a.shop.test A 192.0.2.10 1600000000 1700000000',
      'a.shop.test A 203.0.113.9 1500000000 1550000000',
      `a.shop.test TXT ${MARKUP}`,
      'b.shop.test A 192.0.2.9',
      'c.shop.test A 203.0.113.70',
      '-1-1.shop.test A 192.0.2.200',
    ),
  );
});
afterAll(async () => {
  await stack?.stop();
  await crtsh?.stop();
  dns?.stop();
});

describe('serving the console', () => {
  it('gives every view the page, unmetered and under a strict policy', async () => {
    for (const path of ['/', '/ui/prefix/192.0.2.0/24']) {
      const { status, headers } = await api.get(path, { key: '' });
      expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
      expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'(?!.*unsafe)/);
      expect(headers.get('x-content-type-options')).toBe('nosniff');
      expect([headers.get('cache-control'), headers.get('ratelimit')]).toEqual(['no-cache', null]);
    }
  });

  it('lets assets be cached for good, and serves no other file', async () => {
    const [script] = /\/assets\/[^"]+\.js/.exec((await api.get('/')).text)!;
    expect((await api.get(script)).headers.get('cache-control')).toContain('immutable');
    for (const name of ['gone.js', '..%2Findex.html'])
      expect((await api.get(`/assets/${name}`)).status).toBe(404);
  });

  it('leaves other paths and methods to the API', async () => {
    expect((await api.get('/v1/nothing')).json.error.error_name).toBe('no_such_endpoint');
    expect((await api.post('/')).status).toBe(405);
  });
});

describeInBrowser('the console', () => {
  const open = useBrowser();
  const names = (page: Page) => page.locator('.virtual .name').allTextContents();
  const see = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
  const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

  it('says why a stream of names broke off', async () => {
    const page = await open(stack.url);
    await page.route('**/v1/subdomains/**', async (route) => {
      const [first] = (await (await route.fetch()).text()).split('\n');
      const last = { _meta: { complete: false }, error: { error_reason: 'subdomains is unavailable' } };
      await route.fulfill({ body: `${first}\n${JSON.stringify(last)}\n` });
    });
    await page.goto(`${stack.url}/ui/domain/shop.test`);
    await see(page, /subdomains is unavailable/i);
    expect(await page.locator('main .notice').textContent()).not.toContain('broke off');
  });

  it('takes pasted values from the keyboard, at one request a view and none for going back', async () => {
    const page = await open(stack.url);
    const asked: string[] = [];
    page.on('request', (request) => request.url().includes('/v1/') && asked.push(request.url()));
    await page.getByRole('search').waitFor();
    await page.keyboard.press('Tab');
    for (const [pasted, path, content] of [
      ['hxxps://Shop[.]test/cart', '/ui/domain/shop.test', '4 names'],
      [' 203.0.113[.]70 ', '/ui/address/203.0.113.70', 'c.shop.test'],
      ['2001:db8::/32', '/ui/prefix/2001:db8::/32', '2001:db8:10::10'],
      ['as 64500', '/ui/as/64500', 'c.shop.test'],
    ] as const) {
      await page.keyboard.press('/');
      await page.keyboard.type(pasted);
      await page.keyboard.press('Enter');
      await see(page, content);
      expect(page.url()).toBe(stack.url + path);
    }
    await page.goBack();
    await see(page, '2001:db8:10::10');
    expect(asked).toHaveLength(4);
  });

  it('links a name to the domain above it, but not to a public suffix', async () => {
    const page = await open(`${stack.url}/ui/domain/www.example.co.uk`, { refusals: [404] });
    await page
      .getByText(/^Under /)
      .getByRole('link', { name: 'example.co.uk', exact: true })
      .click();
    await page.getByRole('heading', { name: 'example.co.uk', exact: true }).waitFor();
    await see(page, 'No names are known here');
    expect(await page.getByText(/^Under /).count()).toBe(0);
  });

  it('keeps filter and sort in the URL, and marks listed names', async () => {
    const page = await open(`${stack.url}/ui/domain/shop.test`);
    await press(page, 'Address');
    expect(await page.locator('.listed .name').allTextContents()).toEqual(['c.shop.test']);
    await page.getByLabel('Filter names').fill('192.0.2');
    await page.reload();
    await see(page, '3 of 4 names');
    expect(await names(page)).toEqual(['b.shop.test', 'a.shop.test', '-1-1.shop.test']);
  });

  it('does not count a private address as listed when a feed lists all private space', async () => {
    await api.load(cof('intranet.corp.test A 10.1.2.3'));
    await api.load('10.0.0.0/8\n', 'feed=bogons');
    const page = await open(`${stack.url}/ui/domain/corp.test`);
    await see(page, /^Bogon$/);
    expect(await page.locator('.listed').count()).toBe(0);
  });

  it('exports the filtered rows, with no cell that a spreadsheet would run', async () => {
    const page = await open(`${stack.url}/ui/domain/shop.test?q=2.200`);
    const save = async (button: string) => {
      const [file] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
      return readFileSync(await file.path(), 'utf8');
    };
    expect(await save('Export CSV')).toMatch(
      /^name,addresses,.*\r\n'-1-1\.shop\.test,192\.0\.2\.200,.*\r\n$/,
    );
    expect(JSON.parse(await save('Export JSON'))).toMatchObject([
      { name: '-1-1.shop.test', addresses: ['192.0.2.200'] },
    ]);
  });

  it("shows a name's addresses over time, and its TXT record as text", async () => {
    const page = await open(`${stack.url}/ui/domain/shop.test`);
    await press(page, 'a.shop.test');
    const drawer = page.getByRole('dialog');
    await see(page, MARKUP);
    expect(await drawer.locator('img, b').count()).toBe(0);
    expect(await drawer.getByTitle('2017-07-14 to 2019-02-12').count()).toBe(1);
    await page.keyboard.press('Escape');
    await page.waitForURL('/ui/domain/shop.test');
  });

  it('answers for an address as of a date', async () => {
    const page = await open(`${stack.url}/ui/address/203.0.113.70`);
    await see(page, 'Listed by 1 feed now');
    await page.getByLabel('As of').pressSequentially('01012022', { delay: 30 });
    await see(page, 'Not listed on 2022-01-01');
    expect(await page.getByRole('region', { name: 'Names hosted' }).getByText('c.shop.test').count()).toBe(0);
  });

  it('refuses a wrong key, and with a right one discovers names, source by source', async () => {
    const page = await open(`${stack.url}/ui/domain/fresh.test`, { refusals: [401, 404] });
    await see(page, 'No names are known here');
    await press(page, 'Discover');
    for (const [key, outcome] of [
      ['wrong', 'the API key is not valid'],
      [stack.adminKey, 'Key saved'],
    ] as const) {
      await page.getByPlaceholder('Paste a key').fill(key);
      await press(page, 'Save key');
      await see(page, outcome);
    }
    await press(page, 'Discover');
    await see(page, 'Dismiss');
    expect(await page.getByRole('row', { name: /^crt\.sh/ }).innerText()).toMatch(/done\s+1\s+1/);
    await page.locator('.virtual .name').first().waitFor();
    expect(await names(page)).toEqual(['new.fresh.test']);
  });

  it('says what is wrong with a bad value, and when a spent quota returns', async () => {
    const { key } = await api.createKey({ per_minute: 1 });
    const page = await open(`${stack.url}/ui/address/192.0.2.999`, { key, refusals: [400, 429] });
    expect(await page.getByRole('alert').innerText()).toMatch(/cannot read that.*192\.0\.2\.999/s);
    await page.reload();
    expect(await page.getByRole('alert').innerText()).toMatch(/quota is spent.*Try again in/s);
  });

  it('fits a phone', async () => {
    const page = await open(stack.url, { viewport: { width: 360, height: 740 } });
    for (const path of ['domain/example.com', 'address/203.0.113.70', 'as/64496']) {
      await page.goto(`/ui/${path}`);
      await page.getByRole('table').first().waitFor();
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    }
  });

  it('reaches the last of 100,000 names while drawing few', async () => {
    await api.load(
      Array.from({ length: MANY }, (_, n) => `h${n + MANY}.big.test,192.0.2.${n % 200}`).join('\n'),
    );
    const page = await open(`${stack.url}/ui/domain/big.test`);
    await see(page, /^100,000 names$/);
    await page.getByRole('table').press('End');
    await see(page, 'h199999.big.test');
    expect((await names(page)).length).toBeLessThan(50);
  });
});
