export * from './keyfold.js';
export { persist } from 'keyfold/persist';
