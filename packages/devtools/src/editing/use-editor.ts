import type { Key } from 'keyfold';
import { useState } from 'react';
import { attempt } from '../attempt.js';
import { fieldOf, quote, toEditable } from '../literals/format.js';
import { parseLiteral } from '../literals/parse.js';
import { usePanel } from '../shell/context.js';
import { writeField, type FieldAddress } from './write-field.js';

/** The longest text that an editor opens with. */
const MAX_LENGTH = 100_000;

/** An edit that has yet to be saved. */
export interface Draft extends FieldAddress {
  readonly text: string;
  /** Whether the text is the string itself, and not a literal. */
  readonly plain: boolean;
  /** What `$1`, `$2` and so on stand for. */
  readonly kept: readonly unknown[];
  /** Whether the value was too long to open with. */
  readonly tooLong: boolean;
  readonly touched: boolean;
  readonly error?: string | undefined;
}

/** The edit in progress, if any, and what can be done to it. */
export interface Editor {
  readonly draft: Draft | undefined;
  /** Does nothing during a preview: the past cannot be written. */
  begin(address: FieldAddress): void;
  setText(text: string): void;
  setPlain(plain: boolean): void;
  save(): void;
  cancel(): void;
}

/** A one-line box would silently drop a line break, so such a string is edited as a literal. */
function fitsPlainly(value: unknown): value is string {
  return typeof value === 'string' && value.length <= MAX_LENGTH && !/[\r\n]/.test(value);
}

function draftOf(address: FieldAddress): Draft {
  const value = fieldOf(address.entity, address.field);
  const plain = fitsPlainly(value);
  const source = plain ? { text: value, kept: [] } : toEditable(value, MAX_LENGTH);
  return { ...address, text: '', kept: [], ...source, plain, tooLong: !source, touched: false };
}

/** The same edit in the other mode. A string keeps its meaning, by gaining or losing its quotes. */
function inMode(draft: Draft, plain: boolean): Draft {
  if (!plain) return { ...draft, plain, text: quote(draft.text), error: undefined };
  const literal = attempt(() => parseLiteral(draft.text));
  const text = literal.ok && fitsPlainly(literal.value) ? literal.value : draft.text;
  return { ...draft, plain, text, touched: !draft.tooLong || draft.touched, error: undefined };
}

/**
 * Edits one field at a time. `onEnd` is called when an edit is over, with the entity's id if it was saved.
 */
export function useEditor(onEnd: (savedId?: Key) => void): Editor {
  const { monitor, view } = usePanel();
  const [draft, setDraft] = useState<Draft>();
  if (draft && view.previewing) setDraft(undefined);

  function end(savedId?: Key): void {
    setDraft(undefined);
    onEnd(savedId);
  }

  return {
    draft,
    begin: (address) => setDraft(view.previewing ? undefined : draftOf(address)),
    setText: (text) => setDraft(draft && { ...draft, text, touched: true, error: undefined }),
    setPlain: (plain) => setDraft(draft && inMode(draft, plain)),
    cancel: () => end(),
    save() {
      // Saving an untouched draft would put back a value that the application may have changed since.
      if (!draft?.touched) return end();
      const saved = attempt(() => {
        const value = draft.plain ? draft.text : parseLiteral(draft.text, draft.kept);
        return writeField(monitor.inspector.store, draft, value);
      });
      if (!saved.ok) return setDraft({ ...draft, error: saved.message });
      end(saved.value);
      monitor.refresh();
    },
  };
}
