import { type ReactNode, useCallback, useRef, useState } from 'react';
import { navigate } from '../../shell/route.js';
import { OpenedFile } from './OpenedFile.js';
import { useFileDrop } from './use-file-drop.js';
import './own-file.css';

/** Opens a file of the user's in a store: preview, keys, search, definition and export. */
export function OwnFile(): ReactNode {
  const [opened, setOpened] = useState<{ file: File; serial: number; others: number }>();
  const input = useRef<HTMLInputElement>(null);
  const open = useCallback(([file, ...others]: readonly File[]) => {
    if (!file) return;
    // The view stays mounted behind the explorer's others, and a file can be dropped on any of them.
    navigate('#view=file');
    setOpened((last) => ({ file, serial: (last?.serial ?? 0) + 1, others: others.length }));
  }, []);
  const isDragging = useFileDrop(open);
  const pick = (): void => input.current?.click();

  return (
    <div className="own-file stack" data-dragging={isDragging}>
      <input
        ref={input}
        type="file"
        aria-label="File to open"
        hidden
        onChange={({ currentTarget }) => {
          open([...(currentTarget.files ?? [])]);
          // Otherwise choosing the same file again, once it is mended, would do nothing.
          currentTarget.value = '';
        }}
      />
      <div className="own-file-top">
        <div>
          <h2>Open your own file</h2>
          <p className="muted">It is read on this device and sent nowhere.</p>
        </div>
        {opened && (
          <button type="button" onClick={pick}>
            Open another file
          </button>
        )}
      </div>
      {opened && opened.others > 0 && (
        <p className="alert warning" role="status">
          Files open one at a time, so only the first of the {opened.others + 1} was taken.
        </p>
      )}
      {opened ? <OpenedFile key={opened.serial} file={opened.file} /> : <DropZone onPick={pick} />}
    </div>
  );
}

function DropZone({ onPick }: { onPick: () => void }): ReactNode {
  return (
    <>
      <div className="own-file-drop">
        <svg viewBox="0 0 48 48" aria-hidden="true">
          <path d="M28 5H13a4 4 0 0 0-4 4v30a4 4 0 0 0 4 4h22a4 4 0 0 0 4-4V16Zm0 0v11h11M16 24h16v12H16Zm0 6h16M23 24v12" />
        </svg>
        <h3>Drop a file here</h3>
        <p className="muted">CSV, TSV, JSON or JSON Lines, up to 200&nbsp;MB</p>
        <button type="button" className="primary" onClick={onPick}>
          Choose a file
        </button>
      </div>
      <ol className="own-file-steps">
        <li>
          <strong>Check the preview.</strong> Anything that could be read two ways is yours to settle.
        </li>
        <li>
          <strong>Choose the keys.</strong> See which columns are unique, then pick the id and indexes.
        </li>
        <li>
          <strong>Explore.</strong> Search by any key, copy the table definition and export the rows.
        </li>
      </ol>
    </>
  );
}
