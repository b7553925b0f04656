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
  return [`### ${title}`, renderGrid(columns, rows), ...(note ? [note] : [])].join('\n\n');
}

/** A suite's tables as Markdown. */
export function renderSection({ title, tables }: Section): string {
  return [`## ${title}`, ...tables.map(renderTable)].join('\n\n');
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

/**
 * A page with one suite's section put in, or renewed. Each begins at a comment that names its suite. They
 * follow `order`, and one whose suite is no longer there goes.
 */
export function withSection(page: string, order: readonly string[], name: string, content: string): string {
  const [opening, ...parts] = page.split(/^<!-- suite: (.+) -->$/m);
  const sections = new Map<string, string>();
  for (let place = 0; place < parts.length; place += 2) sections.set(parts[place]!, parts[place + 1]!.trim());
  sections.set(name, content);
  const kept = order.filter((suite) => sections.has(suite));
  const marked = kept.map((suite) => `<!-- suite: ${suite} -->\n\n${sections.get(suite)}`);
  return `${[opening!.trim(), ...marked].join('\n\n')}\n`;
}
