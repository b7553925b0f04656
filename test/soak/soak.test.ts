// A million random operations against the model, with history, optimistic writes and watchers on together.
// Where the model test is many short lives, this is a few long ones: slots are reused, labels crowd and
// directories are shed over and over.
//
//   SOAK_OPERATIONS=20000 npm run soak     a short run
//   SOAK_SEED=7 npm run soak               other operations
//   npm run soak -- -t 'round 12 '         one round again
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { population } from '../model/programs.js';
import { EVERY_KIND, stepOf } from '../model/steps.js';
import { Trial } from '../model/trial.js';
import { rules } from '../model/values.js';

vi.mock('../../packages/core/src/structures/node-size.ts', () => ({ NODE_BITS: 2 }));

function setting(name: string, fallback: number): number {
  const value = Number(process.env[name] ?? fallback);
  if (!Number.isSafeInteger(value) || value < 1) throw new Error(`${name} must be a whole number above 0.`);
  return value;
}

const OPERATIONS = setting('SOAK_OPERATIONS', 1_000_000);
const SEED = setting('SOAK_SEED', 1);
/** Each round has a store of its own, with its own choice of `onDelete` rules. */
const OPERATIONS_PER_ROUND = 10_000;
const STEPS_BETWEEN_AUDITS = 50;

const rounds = Array.from({ length: Math.ceil(OPERATIONS / OPERATIONS_PER_ROUND) }, (_, place) => place + 1);
const anyStep = stepOf(EVERY_KIND);
const tally: Record<string, number> = {};
const startedAt = Date.now();
let operationsDone = 0;

test.for(rounds)('round %i agrees with the model', async (round) => {
  let seed = (SEED * 10_007 + round) * 1_009;
  const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number) =>
    fc.sample(arbitrary, { seed: seed++, numRuns, unbiased: true });
  const trial = new Trial(sample(rules, 1)[0]!, sample(population, 1)[0]!, tally);
  const goal = Math.min(OPERATIONS_PER_ROUND, OPERATIONS - (round - 1) * OPERATIONS_PER_ROUND);

  while (trial.operations < goal) {
    for (const step of sample(anyStep, STEPS_BETWEEN_AUDITS)) {
      try {
        trial.take(step);
      } catch (cause) {
        throw new Error(`Failed near operation ${trial.operations}: ${inspect(step, { depth: null })}`, {
          cause,
        });
      }
    }
    trial.audit();
    // The test runner gives up on a worker that never yields.
    await nextTurn();
  }
  trial.auditKept();
  expect(tally.committed).toBeGreaterThan(0);
  reportProgress(trial.operations, round === rounds.length);
});

function reportProgress(operations: number, isLast: boolean): void {
  operationsDone += operations;
  const seconds = Math.round((Date.now() - startedAt) / 1000);
  const count = (value: number) => value.toLocaleString('en');
  process.stdout.write(`${count(operationsDone)} of ${count(OPERATIONS)} operations, ${seconds} s\n`);
  if (!isLast) return;
  const outcomes = Object.entries(tally).map(([outcome, times]) => `${outcome} ${count(times)}`);
  process.stdout.write(`Outcomes: ${outcomes.join(', ')}\n`);
}
