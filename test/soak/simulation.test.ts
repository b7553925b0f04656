import { test } from 'vitest';
import { MIXES, simulate } from '../simulation/world.js';

test.for(Object.entries(MIXES))('%s lose nothing in 5,000 scripts', ([, mix]) =>
  simulate(mix, { seed: 12, numRuns: 5_000 }),
);
