import type { VNode } from 'preact';
import type { ApiError } from '../api/errors.js';
import { KeyButton, Notice } from './states.js';

/** Why an action failed, beside the control that started it. */
export function Refused({ lead, error }: { lead: string; error?: ApiError }): VNode | null {
  if (!error) return null;
  return (
    <Notice tone="bad">
      <span class="prose">
        <strong>{lead}:</strong> {error.message}
      </span>
      {error.wantsKey && <KeyButton />}
    </Notice>
  );
}
