'use client';

export { createHooks } from './create-hooks.js';
export type { Hooks, StoreProviderProps } from './types.js';
