import { inspect } from 'keyfold/extend';
import { useEffect, useState, useSyncExternalStore } from 'react';
import type { ReactNode } from 'react';
import { countOf } from '../format.js';
import type { Session } from '../session/open.js';
import { IconButton } from './Icon.js';
import { rescueFocus } from './keyboard.js';

const NOTICE_MS = 8000;

/** Says what the last edit did and offers to undo it, which is why nothing asks "Are you sure?". */
export function LastEdit({ session: { edits, history } }: { session: Session }): ReactNode {
  const [notice, setNotice] = useState<{ readonly text: string | undefined }>();

  useEffect(
    () =>
      edits.subscribe(({ origin, label }) => {
        if (origin === 'persist') return;
        setNotice(origin === 'local' ? { text: label } : undefined);
        rescueFocus({ preventScroll: true });
      }),
    [edits],
  );

  useEffect(() => {
    if (!notice) return;
    const timer = setTimeout(() => {
      if (!document.querySelector('.toast:is(:hover, :focus-within)')) setNotice(undefined);
    }, NOTICE_MS);
    return () => clearTimeout(timer);
  }, [notice]);

  return (
    <div role="status" aria-label="Last edit">
      {notice && (
        <div className="toast">
          <span>{notice.text}</span>
          <button onClick={() => history.undo()}>Undo this</button>
          <IconButton icon="close" label="Dismiss" onClick={() => setNotice(undefined)} />
        </div>
      )}
    </div>
  );
}

/** The reasons, if any, why what is on the page differs from what is saved. */
export function Warnings({ session: { world, edits, overlay, saving } }: { session: Session }): ReactNode {
  const inspector = inspect(world);
  const inPast = useSyncExternalStore(inspector.subscribeToPreview, () => inspector.getPreview() !== null);
  const unsaved = useSyncExternalStore(saving.subscribe, () => saving.status === 'error');
  const held = useSyncExternalStore(edits.subscribe, overlay.getHeld);
  const heldNames = held.slice(0, 3).map(({ id, entity }) => entity?.name ?? `the deletion of ${id}`);

  function discardHeld(): void {
    edits.transact((tx) => tx.edits.removeMany(held.map(({ table, id }) => [table, id] as const)), {
      label: `Discarded ${countOf(held.length, 'edit')}.`,
    });
  }

  return (
    <>
      {inPast && (
        <p className="alert warning notice" role="status">
          You are looking at the past. New edits go to the present, where you will see them.
          <button onClick={() => world.preview(null)}>Show the present</button>
        </p>
      )}
      {unsaved && (
        <p className="alert error" role="alert">
          This browser’s storage is full or unavailable. You can go on editing, but a reload may lose your
          edits.
        </p>
      )}
      {held.length > 0 && (
        <p className="alert warning notice" role="alert">
          Kept but not shown, because of a clash with another edit, perhaps from another tab:{' '}
          {heldNames.join(', ')}
          {held.length > heldNames.length && ` and ${countOf(held.length - heldNames.length, 'other')}`}.
          <button onClick={discardHeld}>Discard</button>
        </p>
      )}
    </>
  );
}
