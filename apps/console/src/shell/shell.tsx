import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { apiKey, askingForKey } from '../api/key.js';
import { followLink, useLocation } from '../location.js';
import { ROUTES, SECTIONS } from '../routes.js';
import { Empty } from '../ui/states.js';
import { KeyDialog } from './key-dialog.js';
import logo from './logo.svg';
import { SampleNotice } from './sample-notice.js';
import { SearchBox } from './search-box.js';
import { ThemeButton } from './theme-button.js';

function View({ path }: { path: string }): VNode {
  const [fault] = useErrorBoundary((error) => console.error(error)) as [unknown, unknown];
  if (fault)
    return <Empty title="This view could not be drawn">Reload the page, or search for something else.</Empty>;
  for (const [pattern, view] of ROUTES) {
    const match = pattern.exec(path);
    if (match) return view(decodeURIComponent(match[1] ?? ''));
  }
  return (
    <Empty title="There is no such page">
      Search above, or <a href="/">start again</a>.
    </Empty>
  );
}

export function Shell(): VNode {
  const { pathname } = useLocation();
  const key = apiKey.use();
  const main = useRef<HTMLElement>(null);
  const shown = useRef(pathname);
  // The link that was followed is gone, so the keyboard starts again from the new view.
  useLayoutEffect(() => {
    if (shown.current !== pathname) main.current?.focus({ preventScroll: true });
    shown.current = pathname;
  }, [pathname]);

  return (
    <div class="shell" onClick={followLink}>
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to content
      </button>
      <header class="top">
        <a class="brand" href="/">
          <img src={logo} alt="" />
          Recon
        </a>
        {!/^\/(?:ui\/?)?$/.test(pathname) && <SearchBox />}
        <nav aria-label="Sections">
          {SECTIONS.map(({ label, href }) => (
            <a href={href} aria-current={pathname.startsWith(href) ? 'page' : undefined}>
              {label}
            </a>
          ))}
          <a href="/docs">API</a>
        </nav>
        <div class="row">
          <ThemeButton />
          <button onClick={() => askingForKey.set(true)}>
            {key && <span class="dot" />}
            {key ? 'Key saved' : 'Add key'}
          </button>
        </div>
      </header>
      <SampleNotice />
      <main ref={main} tabIndex={-1}>
        <View key={pathname} path={pathname} />
      </main>
      <footer>
        Times are UTC. AS data from <a href="https://www.routeviews.org">Route Views</a>,{' '}
        <a href="https://db-ip.com">DB-IP</a> and the <a href="https://www.nro.net">NRO</a>, under{' '}
        <a href="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</a>.
      </footer>
      {askingForKey.use() && <KeyDialog />}
    </div>
  );
}
