export * from './keyfold.js';
export { explain, groupBy, query } from 'keyfold/query';
