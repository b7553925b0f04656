// Not an entry point: the mechanism that keyfold/persist and keyfold/yjs share.
export { describeCause, describeKey } from './describe.js';
export { createReconciler } from './reconciler.js';

export type { Conflict, Entry, Reconciler, Source, Touched } from './types.js';
