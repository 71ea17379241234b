import type { VNode } from 'preact';
import { useApi } from '../api/use-query.js';
import { Notice } from '../ui/states.js';

/** Made-up records must not be taken for real ones. */
export function SampleNotice(): VNode | null {
  if (!useApi('GET /v1/sample').data?.loaded) return null;
  return (
    <aside class="sample" aria-label="Sample data">
      <Notice tone="accent">
        <span>
          <strong>Sample data is loaded.</strong> It is made up, and mixed into these answers.{' '}
          <code>recon forget --source sample</code> removes it.
        </span>
      </Notice>
    </aside>
  );
}
