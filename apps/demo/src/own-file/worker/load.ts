import type { Layout } from '../table/layout.js';
import { addRows, createRowStore, type RowStore } from '../table/store.js';
import type { FileWorker } from './client.js';

/** About a frame or two of work. An index entry costs several times as much as a cell. */
const WORK_PER_BATCH = 60_000;
const CELLS_PER_INDEX_ENTRY = 6;

/** Moves the worker's rows into a new store, in batches so that the page can paint and respond between them. */
export async function loadStore(
  worker: FileWorker,
  layout: Layout,
  { signal, onProgress }: { signal: AbortSignal; onProgress: (rows: number) => void },
): Promise<RowStore> {
  const store = createRowStore(layout);
  const workPerRow = layout.columns.length + CELLS_PER_INDEX_ENTRY * (1 + layout.indexes.length);
  const size = Math.ceil(WORK_PER_BATCH / workPerRow);
  for (let start = 0; ; start += size) {
    const rows = await worker.call('rows', start, start + size);
    signal.throwIfAborted();
    if (rows.length === 0) return store;
    addRows(store, layout, rows);
    onProgress(start + rows.length);
  }
}
