import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { gateway, toError } from '../api/client.js';
import { apiKey, askingForKey, saveKey } from '../api/key.js';
import { Dialog } from '../ui/dialog.js';
import { Notice } from '../ui/states.js';

const close = (): void => askingForKey.set(false);

function saveAndClose(key: string): void {
  saveKey(key);
  close();
}

export function KeyDialog(): VNode {
  const [key, setKey] = useState('');
  const [problem, setProblem] = useState('');

  function submit(event: Event): void {
    event.preventDefault();
    if (/[^!-~]/.test(key)) return setProblem('a key has no spaces or accents');
    gateway({ key })
      .request('GET /v1/status')
      .then(
        () => saveAndClose(key),
        (error: unknown) => setProblem(toError(error).message),
      );
  }

  return (
    <Dialog title="API key" onClose={close}>
      <p class="muted">
        Without a key you see public data. A key adds your own data, companies and discovery, and stays in
        this browser. The first one is in the file <code>admin-key</code> in Recon’s data folder.
      </p>
      <form class="stack" onSubmit={submit}>
        <input
          type="password"
          aria-label="Key"
          placeholder="Paste a key"
          autocomplete="off"
          autofocus
          required
          value={key}
          onInput={(event) => setKey(event.currentTarget.value.trim())}
        />
        {problem && <Notice tone="bad">Not saved: {problem}.</Notice>}
        <div class="row">
          <button class="primary">Save key</button>
          {apiKey.value && (
            <button type="button" onClick={() => saveAndClose('')}>
              Forget the saved key
            </button>
          )}
        </div>
      </form>
    </Dialog>
  );
}
