'use client';

export { Devtools } from './devtools.js';

export type { DevtoolsProps } from './devtools.js';
