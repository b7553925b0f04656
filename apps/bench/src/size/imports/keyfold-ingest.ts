export * from './keyfold.js';
export { ingest } from 'keyfold/ingest';
