import { formatBytes, formatCount } from '../harness/format.js';
import { runInProcess } from '../harness/process.js';
import type { Suite } from '../harness/suite.js';
import { atMost } from '../harness/targets.js';
import type { Churn, drop } from './measure.js';

const MEASURE = new URL('measure.ts', import.meta.url);

// A store may let dead keys gather and then sweep them out, so peaks are compared, not single readings. The
// number of readings is prime, which keeps them from falling in step with the sweeps.
const READINGS_PER_HALF = 37;
const FLAT = 1.1;

/** Whether Keyfold lets go of what is no longer needed. */
export const suite: Suite = {
  name: 'memory',
  title: 'Memory over time',
  async run({ quick, progress }) {
    const size = quick ? 1000 : 10_000;
    const pairs = size * 100;
    progress(`${formatCount(pairs)} adds and removes`);
    const churn: Churn = { size, pairs, readings: 2 * READINGS_PER_HALF };
    const [loaded, ...bytes] = await runInProcess<number[]>(MEASURE, 'churn', churn);
    const firstPeak = Math.max(...bytes.slice(0, READINGS_PER_HALF));
    const secondPeak = Math.max(...bytes.slice(READINGS_PER_HALF));
    const collected = await runInProcess<Awaited<ReturnType<typeof drop>>>(MEASURE, 'drop', size);

    const title = `${formatCount(pairs)} adds and removes`;
    return {
      tables: [
        {
          title: `${title} of ever new keys`,
          columns: ['', 'After loading', 'Peak of the first half', 'Peak of the second half', 'At the end'],
          rows: [
            [
              `Heap of ${formatCount(size)} rows`,
              ...[loaded!, firstPeak, secondPeak, bytes.at(-1)!].map(formatBytes),
            ],
          ],
        },
      ],
      targets: [
        ...atMost(`Peak heap through ${title}: second half over first`, FLAT, secondPeak / firstPeak),
        ...Object.entries(collected).map(([dropped, met]) => ({
          name: `A dropped ${dropped}`,
          goal: 'collected',
          measured: met ? 'collected' : 'still held',
          met,
        })),
      ],
    };
  },
};
