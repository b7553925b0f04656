import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { REPOSITORY } from '../harness/paths.js';
import { renderSection, renderTargets, replaceGenerated, type Section } from './markdown.js';

const PAGE = join(REPOSITORY, 'docs', 'performance.md');
const CHART = 'performance.svg';

/** Rewrites the generated part of docs/performance.md and its chart. Both then show this run and no other. */
export async function writePage(runDescription: string, sections: readonly Section[]): Promise<void> {
  const chart = sections.find((section) => section.chart)?.chart;
  const content = [
    ...(chart ? [`![Bar charts of the main rows of the first table below](${CHART})`] : []),
    runDescription,
    renderTargets(sections.flatMap(({ targets = [] }) => targets)),
    ...sections.map(renderSection),
  ];
  const page = replaceGenerated(await readFile(PAGE, 'utf8'), content.join('\n\n'));
  await writeFile(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  if (chart) await writeFile(join(REPOSITORY, 'docs', CHART), chart);
}
