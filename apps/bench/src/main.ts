import { parseArgs } from 'node:util';
import { runnerImport } from 'vite';
import type { Suite } from './harness/suite.js';

export async function main(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { suite: { type: 'string' }, quick: { type: 'boolean' } } });
  const { suite } = (await runnerImport<{ suite: Suite }>(`${import.meta.dirname}/${values.suite}/suite.ts`))
    .module;
  const filters = { contenders: [], sizes: [], rows: [] };
  const found = await suite.run({
    quick: !!values.quick,
    profile: false,
    ...filters,
    progress: console.error,
  });
  console.dir(found, { depth: null });
  return 0;
}
