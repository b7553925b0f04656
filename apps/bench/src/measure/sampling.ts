import { setImmediate } from 'node:timers/promises';

/** Something to time. Its inputs are made, and its answers checked, off the clock. */
export interface Operation {
  readonly kind: 'read' | 'write';
  /** The most repetitions to prepare at once. */
  readonly chunkLimit: number;
  prepare(count: number): Chunk;
}

/** Some repetitions of an operation, ready to run. */
export interface Chunk {
  run(): void;
  check?(): void;
}

/** How long to spend on one row. */
export interface Effort {
  readonly samples: number;
  /** A sample is the mean of as many repetitions as fill this many milliseconds. */
  readonly sampleTime: Readonly<Record<Operation['kind'], number>>;
  /** No further sample is begun after this many milliseconds. */
  readonly rowTime: number;
  /** The same for loads, each of which is one sample. */
  readonly loadTime: number;
}

/** The samples of one row. `cutShort` says that time ran out before all were taken. */
export interface Samples {
  readonly values: readonly number[];
  readonly cutShort: boolean;
}

/** Samples the milliseconds that one repetition takes, after one more sample that is thrown away. */
export async function sample(
  operation: Operation,
  { samples, sampleTime, rowTime }: Effort,
): Promise<Samples> {
  let count = 1;

  async function takeSample(): Promise<number> {
    let elapsed = 0;
    let repetitions = 0;
    while (elapsed < sampleTime[operation.kind]) {
      const chunk = operation.prepare(count);
      const start = performance.now();
      // Awaited, so that work which a store leaves to a microtask is on the clock too.
      await chunk.run();
      const took = performance.now() - start;
      chunk.check?.();
      elapsed += took;
      repetitions += count;
      if (took < sampleTime[operation.kind] / 4) count = Math.min(count * 2, operation.chunkLimit);
    }
    await setImmediate();
    return elapsed / repetitions;
  }

  const deadline = performance.now() + rowTime;
  await takeSample();
  const values: number[] = [];
  do values.push(await takeSample());
  while (values.length < samples && performance.now() < deadline);
  return { values, cutShort: values.length < samples };
}
