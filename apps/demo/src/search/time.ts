/**
 * The mean time of `run`, in milliseconds. Browsers round their clock to a tenth of a millisecond or more,
 * which is many lookups, so it is repeated for two milliseconds.
 */
export function meanTime(run: () => unknown): number {
  const start = performance.now();
  let runs = 0;
  let elapsed: number;
  do {
    run();
    runs++;
    elapsed = performance.now() - start;
  } while (elapsed < 2 && runs < 10_000);
  return elapsed / runs;
}
