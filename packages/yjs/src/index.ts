export { bindYjs } from './bind.js';

export type { Conflict } from '../../conflicts/src/index.js';
export type { YjsBinding, YjsOptions } from './types.js';
