import { deepEqual, type TableInfo, type UnknownEntity } from 'keyfold/extend';
import { useEffect, useRef, type ReactElement } from 'react';
import { EditorControls, EditorInput } from '../editing/editor.js';
import { useEditor } from '../editing/use-editor.js';
import { usePanel } from '../shell/context.js';
import { CappedList } from '../ui/capped-list.js';
import { Value } from '../ui/value.js';

/** An entity, with the definition of its table. */
export interface EntityProps {
  readonly table: TableInfo;
  readonly entity: UnknownEntity;
}

function Field({ table, entity, field }: EntityProps & { readonly field: string }): ReactElement {
  const { view, navigation } = usePanel();
  const button = useRef<HTMLButtonElement>(null);
  const wantsFocus = useRef(false);
  const editor = useEditor((id) => {
    wantsFocus.current = true;
    if (id === undefined || deepEqual(id, table.idOf(entity))) return;
    navigation.go({ trail: [...navigation.trail.slice(0, -1), { table: table.name, id }] });
  });
  const { draft } = editor;

  // The button comes back only with the render that ends the edit.
  useEffect(() => {
    if (wantsFocus.current) button.current?.focus();
    wantsFocus.current = false;
  });

  const noteId = `note-${Object.keys(draft?.entity ?? {}).indexOf(field)}`;
  return (
    <>
      <span className="name">{field}</span>
      {draft ? (
        <>
          <EditorInput id={noteId} editor={editor} draft={draft} />
          <EditorControls id={noteId} editor={editor} draft={draft} />
        </>
      ) : (
        <button
          ref={button}
          type="button"
          className="editable"
          title={`Edit ${field}`}
          disabled={view.previewing}
          onClick={() => editor.begin({ table, entity, field })}
        >
          <Value of={entity[field]} limit={300} />
        </button>
      )}
    </>
  );
}

/** Every field of an entity. A click on a value edits it. */
export function Fields({ table, entity }: EntityProps): ReactElement {
  return (
    <CappedList className="pairs" items={Object.keys(entity)} step={50}>
      {(field) => <Field key={field} table={table} entity={entity} field={field} />}
    </CappedList>
  );
}
