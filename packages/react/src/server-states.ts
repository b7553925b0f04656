import type { Snapshot } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import { createContext } from 'react';

/**
 * The `serverState` of each store that has a provider above. It is one context for all sets of hooks, so that
 * a hook which was given only a loader can find its store's.
 */
export const ServerStates = /* @__PURE__ */ createContext<ReadonlyMap<object, Snapshot<UnknownTables>>>(
  /* @__PURE__ */ new Map(),
);
