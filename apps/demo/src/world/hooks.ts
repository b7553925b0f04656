import { createHooks } from 'keyfold/react';
import type { WorldStore } from './store.js';

/** Hooks on the world, which exists only once its data has loaded and so comes from a provider. */
export const { StoreProvider, useEntity, useSelector, useStore } = createHooks<WorldStore>();
