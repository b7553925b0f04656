import { test } from 'vitest';
import { giveEachTestABrowser } from '../../packages/outbox/src/testing/tabs.js';
import { simulate } from './mutations.js';

giveEachTestABrowser();

const upTo = (count) => Array.from({ length: count }, (_, at) => at + 1);

/** The later runs meet rare orders of refusals, discards and echoes. */
const MIXES = [
  { discards: 0.08, runs: [...upTo(50), 66, 71, 200, 285, 340, 366, 680, 717, 767, 858, 1350] },
  { discards: 0.25, runs: [136] },
  { discards: 0.3, runs: [...upTo(20), 123, 482, 1313] },
];

test.for([false, true])(
  'the server gets no entity twice and no temporary id, live queries stay right, and both tabs end up equal to it (persist: %s)',
  { timeout: 600_000 },
  async (saved) => {
    for (const { discards, runs } of MIXES) for (const run of runs) await simulate(run, { saved, discards });
  },
);
