export { bindYjs } from './bind.js';

export type { Conflict } from '../../ledger/src/index.js';
export type { YjsBinding, YjsOptions } from './types.js';
