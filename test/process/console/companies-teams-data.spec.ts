import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { type Api, apiOf, cof } from '#test/api';
import { describeInBrowser, useBrowser, type Visit } from '#test/browser';
import { startDnsServer, type TestDnsServer } from '#test/dns-server';
import { startHttpServer, type TestHttpServer } from '#test/http-server';
import { startStack, type TestStack } from '#test/in-process';
import { eventually } from '#test/waiting';

const MARKUP = '<img src=x onerror=alert(1)>';
const BIG = '0b6f3c1e-5d0a-4c57-9a53-2f1f6f0c7a11';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).first();
const row = (page: Page, text: string | RegExp) => page.locator('tbody tr', { hasText: text }).first();
const sees = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

const expectTexts = (page: Page, selector: string, expected: string[]) =>
  eventually(async () => expect(await page.locator(selector).allTextContents()).toEqual(expected), 30_000);

describeInBrowser('the console', () => {
  const open = useBrowser();
  let dns: TestDnsServer, mirror: TestHttpServer, stack: TestStack, api: Api, holdings: string;
  const visit = (path: string, options?: Visit) =>
    open(`${stack.url}/ui/${path}`, { key: stack.adminKey, ...options });

  beforeAll(async () => {
    [dns, mirror] = await Promise.all([startDnsServer(), startHttpServer()]);
    stack = await startStack({
      sample: true,
      variables: {
        RECON_DNS_SERVERS: dns.address,
        RECON_SOURCES_MIRROR: mirror.url,
        RECON_CRTSH_URL: 'off',
        RECON_CERTSPOTTER_URL: 'off',
      },
    });
    api = apiOf(stack);
    await api.load(cof(...Array.from({ length: 120 }, (_, n) => `h${100 + n}.big.example A 203.0.113.1`)));
    await api.load(JSON.stringify({ companies: [{ guid: BIG, name: MARKUP, domains: ['big.example'] }] }));
    await api.load(
      JSON.stringify([
        {
          'short-team-name': MARKUP,
          'country-code': 'NA',
          website: ['javascript:alert(1)', 'https://dune.example/'],
        },
      ]),
    );
    holdings = `companies/${(await api.get('/v1/companies?q=Holdings')).json.companies[0].guid}`;
  });

  afterAll(async () => {
    await stack?.stop();
    dns.stop();
    await mirror.stop();
  });

  describe('companies', () => {
    it('asks for a key, then shows what the search box found', async () => {
      const page = await visit('teams', { key: '' });
      await page.locator('header input').fill('example retail');
      await page.keyboard.press('Enter');
      await sees(page, 'You need a reader key');
      await button(page, 'Enter a key').click();
      await page.getByLabel('Key', { exact: true }).fill(stack.adminKey);
      await page.keyboard.press('Enter');
      await expectTexts(page, 'td:first-child a', ['Example Retail']);
    });

    it('pages, sorts and filters assets through the URL, and exports every page', async () => {
      const page = await visit(`companies/${BIG}?is_ip=false&sort=asset`);
      await sees(page, '1–50 of 121');
      expect(await page.locator('h1').textContent()).toBe(MARKUP);
      await button(page, 'Next').click();
      await page.reload();
      await sees(page, '51–100 of 121');
      expect(await page.locator('td a').first().textContent()).toBe('h149.big.example');

      const [download] = await Promise.all([
        page.waitForEvent('download'),
        button(page, 'Export CSV').click(),
      ]);
      expect(readFileSync(await download.path(), 'utf8').match(/^\S*big\.example,/gm)).toHaveLength(121);

      await page.getByLabel('Name, address, host or service').fill('h219');
      await page.keyboard.press('Enter');
      await expectTexts(page, 'td:first-child a', ['h219.big.example']);
      await page.getByLabel('Kind').selectOption('Addresses');
      await button(page, 'Clear the filters').click();
      await sees(page, '1–50 of 122');
    });

    it('leads from an asset to its findings, and on to the address', async () => {
      const page = await visit(`${holdings}?is_ip=true`);
      await row(page, '198.51.100.25').getByRole('link', { name: /^1 / }).click();
      await row(page, /telnet/i).waitFor();
      expect(await page.locator('tbody tr').count()).toBe(1);
      await link(page, '198.51.100.25').click();
      expect(page.url()).toBe(`${stack.url}/ui/address/198.51.100.25`);
    });

    it('lists the most severe findings first', async () => {
      const page = await visit(`${holdings}?tab=findings`);
      await row(page, /telnet/i).waitFor();
      const severities = (await page.locator('td:first-child').allTextContents()).map(Number.parseFloat);
      expect(new Set(severities).size).toBeGreaterThan(1);
      expect(severities).toEqual(severities.toSorted((a, b) => b - a));
    });

    it('shows the tree, and by keyboard the changes with their evidence', async () => {
      const page = await visit(`${holdings}?tab=tree`);
      await expectTexts(page, '.tree .tree a', ['Example Retail', 'Example Cloud']);
      await page.getByRole('tab', { name: 'Tree' }).press('ArrowRight');
      expect(await row(page, '192.0.2.0/24').textContent()).toMatch(/addition.*Announced by AS64496/);
    });

    it('says so when there is no such company', async () => {
      const page = await visit(`companies/${BIG.replace('0', '1')}`, { refusals: [404] });
      expect(await page.locator('main h3').textContent()).toBe('There is no such company');
    });
  });

  describe('teams', () => {
    it('searches by region, country and words, with no key', async () => {
      const page = await visit('teams?region=Asia', { key: '' });
      await expectTexts(page, '.teams h2', ['Example Hosting CERT']);
      await page.getByLabel('Country').selectOption('Belgium');
      await button(page, 'Clear the filters').click();
      await page.getByLabel('Name, host or any words').fill('subsidiaries');
      await page.keyboard.press('Enter');
      await expectTexts(page, '.teams h2', ['Example CSIRT']);
      expect(await link(page, 'csirt@example.com').getAttribute('href')).toBe('mailto:csirt@example.com');
      expect(await link(page, 'AS64496').getAttribute('href')).toBe('/ui/as/64496');
    });

    it('offers only regions that the directory knows', async () => {
      const page = await visit('teams');
      await sees(page, '4 teams');
      const regions = await page.getByLabel('Region').locator('option').allTextContents();
      expect(regions).toContain('Oceania');
      for (const region of regions.slice(1)) {
        expect([region, (await api.get(`/global-irt/v1/teams?region=${region.trim()}`)).status]).toEqual([
          region,
          200,
        ]);
      }
    });

    it('links a website only if it is http or https, and shows markup as text', async () => {
      const page = await visit('teams?country=NA');
      await expectTexts(page, '.teams h2', [MARKUP]);
      await sees(page, 'javascript:alert(1)');
      await expectTexts(page, '.teams dd a', ['https://dune.example/']);
    });
  });

  describe('data', () => {
    it('shows anyone the feeds and health, and says which key sources need', async () => {
      const page = await visit('data?feed=firehol-example-attackers', { key: '' });
      expect(await row(page, 'firehol-example-attackers').textContent()).toContain('stale');
      expect(await row(page, 'attribution').textContent()).toBe('attributionhealthy');
      await page.getByRole('tab', { name: 'Sources' }).click();
      await sees(page, 'You need the operator’s key');
    });

    it('runs, enables and disables a source, and shows its last error', async () => {
      const page = await visit('data?tab=sources');
      mirror.handle = (_, reply) => reply.end('ExitNode 00\nExitAddress 192.0.2.99 2025-01-01 00:00:00\n');
      await button(page, 'Run tor-exits').click();
      await sees(page, 'Accepted');
      await page.keyboard.press('Escape');
      mirror.handle = (_, reply) => reply.writeHead(503).end();
      await button(page, 'Run feodo').click();
      await sees(page, 'The run failed');
      await page.keyboard.press('Escape');
      await row(page, /feodo.*HTTP 503/).waitFor();
      await button(page, 'Enable feodo').click();
      await button(page, 'Disable feodo').click();
      await button(page, 'Enable feodo').waitFor();
      expect((await api.get('/v1/sources')).json.data.records.filter(({ enabled }: any) => enabled)).toEqual(
        [],
      );
    });

    it('adds a watch, shows its events, and removes it after asking', async () => {
      const page = await visit('data?tab=watches', { refusals: [400] });
      await page.getByLabel('Domain or CIDR to watch').fill('not a domain');
      await page.keyboard.press('Enter');
      await sees(page, 'Not added');
      await page.getByLabel('Domain or CIDR to watch').fill('198.51.100[.]128/25');
      await page.keyboard.press('Enter');
      await sees(page, 'No events yet');

      await api.load(cof('fresh.test A 198.51.100.200'));
      await eventually(async () => expect((await api.get('/v1/events')).json.data.records).toHaveLength(1));
      await button(page, 'Refresh').click();
      expect(await row(page, 'fresh.test').textContent()).toContain('new name');

      await button(page, 'Remove 198.51.100.128/25').click();
      await button(page, 'Remove the watch').click();
      await sees(page, 'Nothing is watched');
    });

    it('imports a dropped file, and reports its problems', async () => {
      const page = await visit('data?tab=import');
      const content = `${'a.dropped.test,192.0.2.1\n'.repeat(20)}b.dropped.test,192.0.2.999\n`;
      const dataTransfer = await page.evaluateHandle(
        `{ const data = new DataTransfer(); data.items.add(new File([${JSON.stringify(content)}], 'hosts.csv')); data }`,
      );
      await page.getByText('Drop files here').dispatchEvent('drop', { dataTransfer });
      await button(page, 'Import 1 file').click();
      await expectTexts(page, '.stats dd', ['20', '1', '1']);
      expect(await row(page, '192.0.2.999').textContent()).toMatch(/^21/);
      expect((await api.search('dropped.test')).status).toBe(200);
    });

    it('picks a file by keyboard, and tries a refused one again with options', async () => {
      const page = await visit('data?tab=import', { refusals: [400] });
      const [chooser] = await Promise.all([
        page.waitForEvent('filechooser'),
        button(page, 'Choose files').press('Enter'),
      ]);
      await chooser.setFiles({
        name: 'bad.txt',
        mimeType: 'text/plain',
        buffer: Buffer.from('192.0.2.200\n'),
      });
      await button(page, 'Import 1 file').press('Enter');
      await sees(page, 'Not imported');
      await page.locator('summary').press('Enter');
      await page.getByLabel('Feed').fill('picked');
      await page.keyboard.press('Enter');
      await sees(page, 'Accepted');
      await page.getByRole('tab', { name: 'Status' }).click();
      expect(await row(page, 'picked').textContent()).not.toContain('stale');
    });

    it('takes the order of dates, and says what it had to guess', async () => {
      const page = await visit('data?tab=import');
      const buffer = Buffer.from('host;ip;first seen\nbücher.guessed.test;192.0.2.1;03/04/2024\n', 'latin1');
      await page
        .locator('input[type=file]')
        .setInputFiles({ name: 'hosts.csv', mimeType: 'text/csv', buffer });
      await page.locator('summary').click();
      await page.getByLabel('Dates such as').selectOption('mdy');
      await button(page, 'Import 1 file').click();
      expect(await page.locator('main .notice').textContent()).toMatch(/Windows-1252, as in "bücher"/);
      expect((await api.search('guessed.test')).json.data.records).toMatchObject([
        { first_seen: Date.parse('2024-03-04') / 1000 },
      ]);
    });

    it('lists an import as text, undoes it, and says that the sample is loaded', async () => {
      await api.load('a.undone.test\n', `source=mistake&file=${encodeURIComponent(MARKUP)}`);
      const page = await visit('data?tab=imports&source=mistake');
      await sees(page, 'Sample data is loaded');
      expect(await row(page, 'mistake').textContent()).toContain(MARKUP);
      await button(page, `Undo ${MARKUP}`).click();
      await button(page, 'Undo the import').click();
      await expectTexts(page, 'tbody .badge', ['undone']);
      expect((await api.search('undone.test')).status).toBe(404);
    });

    it('tells a reader that importing needs a writer', async () => {
      const page = await visit('data?tab=import', { key: (await api.createKey()).key, refusals: [403] });
      await page
        .locator('[type=file]')
        .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a.test\n') });
      await button(page, 'Import 1 file').click();
      expect(await page.locator('main .notice').textContent()).toMatch(/Not imported.*writer/);
    });
  });

  it('fits every list to a phone', async () => {
    const page = await visit('companies', { viewport: { width: 360, height: 740 } });
    for (const path of [
      holdings,
      `${holdings}?tab=findings`,
      `${holdings}?tab=changes`,
      'teams',
      'data?tab=sources',
    ]) {
      await page.goto(`/ui/${path}`);
      await page.locator('td, .teams dd').first().waitFor();
      const wide = `[...document.querySelectorAll('html, .card, .table-scroll')].filter((e) => e.scrollWidth > e.clientWidth).length`;
      expect([path, await page.evaluate(wide)]).toEqual([path, 0]);
    }
  });
});
