import type { World } from '../world/tables.js';
import type { Question } from './questions.js';

/**
 * How long a question takes, in milliseconds. Browsers round their clock to a tenth of a millisecond or more,
 * which is many lookups, so a lookup is repeated for a millisecond. A query runs once, as it keeps its answer.
 */
export function timeOf({ ask, scope }: Question, world: World): number {
  const start = performance.now();
  let runs = 0;
  let elapsed: number;
  do {
    ask(world);
    runs++;
    elapsed = performance.now() - start;
  } while (!scope && elapsed < 1 && runs < 10_000);
  return elapsed / runs;
}
