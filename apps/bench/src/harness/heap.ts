/** Collects all garbage. Works in processes and pages that the harness started. */
export function collectGarbage(): void {
  if (!globalThis.gc) throw new Error('Measuring needs the V8 flag --expose-gc.');
  globalThis.gc();
}

/** The bytes that this Node process can still reach, typed arrays included. */
export function reachableBytes(): number {
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
