import { test } from 'vitest';
import { MIXES, simulate } from './world.js';

test.for(Object.entries(MIXES))('%s lose no acknowledged write, and bring back nothing deleted', ([, mix]) =>
  simulate(mix, { seed: 11, numRuns: 120 }),
);
