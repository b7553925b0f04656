import { useEffect, useRef, type KeyboardEvent, type ReactElement } from 'react';
import { abbreviate } from '../literals/format.js';
import { VERBATIM } from '../ui/key-input.js';
import { Problem } from '../ui/notes.js';
import type { Draft, Editor } from './use-editor.js';

interface EditorProps {
  /** Unique within the panel, and the same for an input and its controls. */
  readonly id: string;
  readonly editor: Editor;
  readonly draft: Draft;
}

function hintFor({ plain, tooLong, kept }: Draft): string {
  if (tooLong) return 'The value is too long to show. What you type replaces it.';
  if (plain) return 'Saved as a string, just as typed.';
  if (kept.length === 0) return "A literal: 7, '7', null, [1, 2], { a: 1 }, new Date('2024-05-01')";
  return `$1 stands for ${abbreviate(kept[0])}${kept.length > 1 ? ', and so on' : ''}.`;
}

function cancelOnEscape(event: KeyboardEvent, editor: Editor): void {
  if (event.key !== 'Escape') return;
  event.stopPropagation();
  editor.cancel();
}

/** The box that takes a value's place while it is edited. Enter saves and Escape cancels. */
export function EditorInput({ id, editor, draft }: EditorProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);

  useEffect(() => {
    input.current?.focus();
    input.current?.select();
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    // Enter and Escape also settle a word in an input method.
    if (event.nativeEvent.isComposing) return event.stopPropagation();
    if (event.key !== 'Enter') return cancelOnEscape(event, editor);
    event.preventDefault();
    event.stopPropagation();
    editor.save();
  }

  return (
    <input
      {...VERBATIM}
      ref={input}
      className="editor-input"
      aria-label={`Value of ${draft.field}`}
      aria-invalid={draft.error !== undefined}
      aria-describedby={id}
      value={draft.text}
      onChange={(event) => editor.setText(event.target.value)}
      onKeyDown={onKeyDown}
    />
  );
}

/** What goes with an {@link EditorInput}: why the value was refused, how it is read, and the buttons. */
export function EditorControls({ id, editor, draft }: EditorProps): ReactElement {
  return (
    <div className="editor-controls" onKeyDown={(event) => cancelOnEscape(event, editor)}>
      {draft.error === undefined ? (
        <p id={id} className="muted">
          {hintFor(draft)}
        </p>
      ) : (
        <Problem id={id}>{draft.error}</Problem>
      )}
      <label>
        <input
          type="checkbox"
          checked={draft.plain}
          onChange={(event) => editor.setPlain(event.target.checked)}
        />
        Plain text
      </label>
      <button type="button" className="primary" onClick={editor.save}>
        Save
      </button>
      <button type="button" onClick={editor.cancel}>
        Cancel
      </button>
    </div>
  );
}
