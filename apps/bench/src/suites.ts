import type { Suite } from './harness/suite.js';

const found = Object.values(import.meta.glob<Suite>('./*/suite.ts', { eager: true, import: 'suite' })).filter(
  Boolean,
);
const ORDER = ['compare', 'scaling', 'memory', 'react', 'size', 'persist', 'yjs'];

/** Every suite, in the order of the report. */
export const SUITES = ORDER.flatMap((name) => found.filter((suite) => suite.name === name));
