export { createLoader } from './create-loader.js';

export type { Loader, LoaderOptions } from './types.js';
