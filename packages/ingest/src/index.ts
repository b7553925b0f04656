export { ingest } from './ingest.js';

export type { IngestOptions } from './types.js';
