export { ANY } from './keys.js';
export { MultiKeyMap } from './multi-key-map.js';
