import { type ReactNode, useState } from 'react';
import { csvPieces, jsonPieces } from '../table/export.js';
import type { Layout } from '../table/layout.js';
import type { Rows } from '../table/search.js';
import { messageOf } from './use-reading.js';

const FORMATS = [
  { name: 'CSV', type: 'text/csv', pieces: csvPieces },
  { name: 'JSON', type: 'application/json', pieces: jsonPieces },
] as const;

/** How long the page may go without a chance to paint, and how long a download has to begin. */
const LONGEST_TASK_MS = 30;
const DOWNLOAD_MS = 60_000;

interface ExportButtonsProps {
  readonly rows: Rows;
  readonly layout: Layout;
  readonly fileName: string;
}

/** Saves the rows as a file. They are a snapshot, so an edit made meanwhile cannot tear it. */
export function ExportButtons({ rows, layout, fileName }: ExportButtonsProps): ReactNode {
  const [running, setRunning] = useState<string>();
  const [failure, setFailure] = useState<string>();

  async function save({ name, type, pieces }: (typeof FORMATS)[number]): Promise<void> {
    setRunning(name);
    setFailure(undefined);
    try {
      const blob = await gather(pieces(rows, layout), type);
      download(blob, `${fileName.replace(/\.\w+$/, '')}-export.${name.toLowerCase()}`);
    } catch (error) {
      setFailure(`Nothing was exported. ${messageOf(error)}`);
    }
    setRunning(undefined);
  }

  return (
    <>
      {FORMATS.map((format) => (
        <button
          key={format.name}
          type="button"
          aria-disabled={running !== undefined}
          onClick={running ? undefined : () => save(format)}
        >
          {running === format.name ? 'Exporting…' : `Export ${format.name}`}
        </button>
      ))}
      {failure && (
        <p className="alert error" role="alert">
          {failure}
        </p>
      )}
    </>
  );
}

async function gather(pieces: Iterable<string>, type: string): Promise<Blob> {
  const parts: Blob[] = [];
  let deadline = performance.now() + LONGEST_TASK_MS;
  for (const piece of pieces) {
    if (piece !== '') parts.push(new Blob([piece]));
    if (performance.now() < deadline) continue;
    await nextTask();
    deadline = performance.now() + LONGEST_TASK_MS;
  }
  return new Blob(parts, { type });
}

/** Unlike a timer, a message is not held back in a tab that is out of sight. */
function nextTask(): Promise<unknown> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(null);
  });
}

function download(blob: Blob, name: string): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(blob),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}
