import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { REPOSITORY } from '../harness/paths.js';
import type { Findings, Suite } from '../harness/suite.js';
import { SUITES } from '../suites.js';
import { renderSection, renderTargets, withSection } from './markdown.js';

const PAGE = join(REPOSITORY, 'docs', 'benchmarks.md');
const CHART = 'performance.svg';

/** Renews one suite's section of docs/benchmarks.md, and its chart. The section says which run it is from. */
export async function writeSection({ name, title }: Suite, findings: Findings, run: string): Promise<void> {
  const { targets = [], chart } = findings;
  const content = [
    renderSection({ title, ...findings }),
    ...(chart ? [`![Bar charts of the main rows of this section's first table](${CHART})`] : []),
    ...(targets.length > 0 ? [renderTargets(targets)] : []),
    `<details><summary>This run</summary>\n\n${run}\n\n</details>`,
  ];
  const order = SUITES.map((suite) => suite.name);
  const page = withSection(await readFile(PAGE, 'utf8'), order, name, content.join('\n\n'));
  await writeFile(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  if (chart) await writeFile(join(REPOSITORY, 'docs', CHART), chart);
}
