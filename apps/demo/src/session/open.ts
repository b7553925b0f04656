import { createHistory } from 'keyfold/history';
import { persist } from 'keyfold/persist';
import { DATA_FILE } from '../world/data-file.js';
import { createWorldStore } from '../world/store.js';
import { readWorldData } from './download.js';
import { createEditStore, EDITS_DATABASE, recordEdits } from './edits.js';
import { overlayEdits } from './overlay.js';
import type { Overlay } from './overlay.js';
import type { StreamSource } from './stream.js';

/** The loaded world, with the edits that are saved and undone. */
export interface Session extends StreamSource {
  readonly overlay: Overlay;
  readonly history: ReturnType<typeof createHistory>;
  readonly saving: ReturnType<typeof persist>;
}

/** How far the load has come. Once all are loaded, the indexes are being built. */
export interface Progress {
  readonly loaded: number;
  readonly total: number;
}

/** Lets the browser paint and take input. A hidden tab has no frames, and nothing to paint. */
function nextFrame(): Promise<void> {
  return new Promise((resolve) => {
    if (document.hidden) return resolve();
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 100);
  });
}

/** Loads the world and lays the saved edits over it. Aborting ends the load, or later the session. */
export async function openSession(
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Session> {
  const response = await fetch(import.meta.env.BASE_URL + DATA_FILE, { signal });
  let painted = 0;
  const { countries, cities } = await readWorldData(response, async (loaded, total) => {
    if (loaded < total && performance.now() - painted < 30) return;
    onProgress({ loaded, total });
    await nextFrame();
    painted = performance.now();
  });
  // One more frame, so that the last report is on the screen while the indexes hold the thread.
  await nextFrame();
  signal.throwIfAborted();

  const world = createWorldStore(countries, cities);
  const original = world.getState();
  const edits = createEditStore();
  // A failure shows in `saving.status`, and the explorer works on without storage.
  const saving = persist(edits, { ...EDITS_DATABASE, onError: () => {} });
  signal.addEventListener('abort', () => void saving.dispose().catch(() => {}));
  // A browser may end a closing page before its last write, so it asks first in that brief moment.
  addEventListener('beforeunload', (event) => saving.status === 'saving' && event.preventDefault(), {
    signal,
  });
  await saving.ready.catch(() => {});
  signal.throwIfAborted();

  const overlay = overlayEdits(world, original, edits);
  recordEdits(world, original, edits);
  return { world, original, edits, overlay, saving, history: createHistory(edits) };
}
