export { persist } from './persist.js';

export type { Conflict } from '../../ledger/src/index.js';
export type { Migration, Persistence, PersistOptions } from './types.js';
