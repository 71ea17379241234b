import type { VNode } from 'preact';
import { needsAnotherKey } from '../api/client.js';
import { KeyButton, Notice } from './states.js';

/** Why an action failed, beside the control that started it. */
export function ActionError({ lead, error }: { lead: string; error?: Error }): VNode | null {
  if (!error) return null;
  return (
    <Notice tone="bad">
      <span class="prose">
        <strong>{lead}:</strong> {error.message}
      </span>
      {needsAnotherKey(error) && <KeyButton />}
    </Notice>
  );
}
