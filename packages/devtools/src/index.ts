'use client';

export { Devtools } from './devtools.js';
export { connectReduxDevtools } from './redux/connect.js';

export type { DevtoolsProps } from './devtools.js';
