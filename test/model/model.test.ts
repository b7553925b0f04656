import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { MAX_ENTRIES } from '../../packages/core/src/structures/tree-edits.js';
import { population } from './programs.js';
import { query } from './queries.js';
import { EVERY_KIND, stepOf, type Weights } from './steps.js';
import { Trial } from './trial.js';
import { rules } from './values.js';

vi.mock('../../packages/core/src/structures/node-size.ts', () => ({ NODE_BITS: 2 }));

// For a longer hunt: MODEL_SEED=7 MODEL_RUNS=1000 npm test -- test/model
const seed = Number(process.env.MODEL_SEED ?? 1);
const numRuns = Number(process.env.MODEL_RUNS ?? 50);

/** Takes a store and its model through random steps, and returns how often each outcome came up. */
function agreeOn(weights: Weights, { watchers = 0, auditEvery = Infinity } = {}) {
  const tally: Record<string, number> = {};
  const queries = fc.array(query, { maxLength: watchers, size: 'max' });
  const steps = fc.array(stepOf(weights), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(steps, queries, population, rules, (steps, queries, population, rules) => {
      const trial = new Trial(rules, population, tally);
      for (const query of queries) trial.take({ kind: 'watch', query });
      steps.forEach((step, place) => {
        trial.take(step);
        if ((place + 1) % auditEvery === 0) trial.audit();
      });
      trial.audit();
      trial.auditKept();
    }),
    { seed, numRuns },
  );
  return Object.keys(tally);
}

test('the model runs on nodes so small that a few entities split them', () => {
  expect(MAX_ENTRIES).toBe(4);
});

test('every write, transaction and read agrees with plain arrays', () => {
  expect(agreeOn({ write: 3, transact: 5, read: 4 }, { auditEvery: 5 })).toEqual(
    expect.arrayContaining(['committed', 'aborted', 'duplicate-key', 'broken-reference', 'not-found']),
  );
});

test('snapshots never change, and can be branched from, restored and patched back to', () => {
  const weights = { write: 4, transact: 4, keep: 2, branch: 5, restore: 2, revert: 2 };
  expect(agreeOn(weights, { watchers: 4 })).toContain('committed');
});

test('no watcher is ever stale or woken needlessly, in a preview or out of one', () => {
  const weights = { write: 20, transact: 8, watch: 6, keep: 2, restore: 1, preview: 1, lift: 3 };
  expect(agreeOn(weights, { watchers: 12 })).toContain('committed');
});

test('optimistic writes are replayed, in order, over whatever is confirmed', () => {
  const weights = { write: 4, transact: 3, optimistic: 5, confirm: 1, answer: 1, rollback: 1, read: 1 };
  expect(agreeOn(weights, { watchers: 4 })).toContain('dropped on replay');
});

test('all of these hold together, with undo and redo', () => {
  expect(agreeOn(EVERY_KIND, { watchers: 8 })).toEqual(expect.arrayContaining(['undo', 'redo']));
});
