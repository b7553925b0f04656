import type { Findings, Table, Target } from '../harness/suite.js';

/** One suite's part of the report. */
export interface Section extends Findings {
  readonly title: string;
}

/** A table whose columns line up, so that it reads as well in a terminal as on a page. */
function renderGrid(columns: readonly string[], rows: Table['rows']): string {
  const widths = columns.map((heading, column) =>
    Math.max(3, heading.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: readonly string[]): string =>
    `| ${widths.map((width, column) => (cells[column] ?? '').padEnd(width)).join(' | ')} |`;
  return [columns, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

function renderTable({ title, columns, rows, note }: Table): string {
  return [`#### ${title}`, renderGrid(columns, rows), ...(note ? [note] : [])].join('\n\n');
}

/** A suite's tables as Markdown. */
export function renderSection({ title, tables }: Section): string {
  return [`### ${title}`, ...tables.map(renderTable)].join('\n\n');
}

/** Each target with what was measured, and whether it was met, as Markdown. */
export function renderTargets(targets: readonly Target[]): string {
  const rows = targets.map(({ name, goal, measured, met }) => [
    name,
    goal,
    measured,
    met ? 'met' : '**missed**',
  ]);
  const tally = `${targets.filter(({ met }) => met).length} of ${targets.length} are met.`;
  return ['### Targets', tally, renderGrid(['', 'Target', 'Measured', 'Result'], rows)].join('\n\n');
}

/** Puts `content` between a page's two `generated` markers, in place of whatever is there. */
export function replaceGenerated(page: string, content: string): string {
  const opening = '<!-- generated -->';
  const start = page.indexOf(opening);
  const end = page.indexOf('<!-- /generated -->', start);
  if (start < 0 || end < 0)
    throw new Error('The page needs <!-- generated --> and then <!-- /generated -->.');
  return `${page.slice(0, start + opening.length)}\n\n${content}\n\n${page.slice(end)}`;
}
