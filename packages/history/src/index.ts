export { createHistory } from './create-history.js';

export type { History, HistoryOptions } from './types.js';
