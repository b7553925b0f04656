import { describe, test } from 'vitest';
import { giveEachTestABrowser } from '../../packages/outbox/src/testing/tabs.js';
import { simulate } from '../simulation/mutations.js';

giveEachTestABrowser();

describe.for([0.08, 0.3])('when %f of the acts are discards', (discards) => {
  test.for([0, 250, 500, 750, 1000, 1250])(
    'two tabs and their server agree in 250 runs from %i',
    async (first) => {
      for (let run = first + 1; run <= first + 250; run++)
        for (const saved of [false, true]) await simulate(run, { saved, discards });
    },
  );
});
