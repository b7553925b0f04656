import { KEYFOLD, type Entrant } from '../contenders/entrants.js';
import { formatBytes, formatDuration } from '../harness/format.js';
import { ROW_LABELS, type RowName } from '../measure/rows.js';
import type { Comparison } from './comparison.js';

const MARGIN = 20;
const HEADER_HEIGHT = 60;
const PANEL_WIDTH = 435;
const LABEL_WIDTH = 170;
const BAR_LENGTH = 170;
const LINE_HEIGHT = 21;

// The chart paints its own background, so it stays legible on a page whose theme is not the system's.
const STYLE = `
  svg { --paper: #ffffff; --ink: #1f2328; --bar: #8c959f; --keyfold: #0969da; }
  @media (prefers-color-scheme: dark) {
    svg { --paper: #0d1117; --ink: #e6edf3; --bar: #6e7681; --keyfold: #58a6ff; }
  }
  text { font: 12px system-ui, sans-serif; fill: var(--ink); }
  .title { font-size: 16px; font-weight: 600; }
  .heading { font-size: 13px; font-weight: 600; }
  .paper { fill: var(--paper); }
  .bar { fill: var(--bar); }
  .keyfold .bar { fill: var(--keyfold); }
  .keyfold text { font-weight: 600; }
`;

/** One bar. A bar that is longer than the panel is wide is cut off, and ends in an arrowhead. */
function drawBar(entrant: Entrant, line: number, fraction: number, figure: string): string {
  const length = Math.max(1, Math.round(Math.min(fraction, 1) * BAR_LENGTH));
  const end = fraction > 1 ? 'l7 7l-7 7' : 'v14';
  return `<g transform="translate(0 ${line * LINE_HEIGHT})"${entrant === KEYFOLD ? ' class="keyfold"' : ''}>
<text x="${LABEL_WIDTH - 8}" text-anchor="end">${entrant.label}</text>
<path class="bar" d="M${LABEL_WIDTH} -11h${length}${end}h-${length}z"/>
<text x="${LABEL_WIDTH + length + (fraction > 1 ? 12 : 6)}">${figure}</text>
</g>`;
}

/** How many times the smallest bar a bar may be and still set the scale. */
const WIDEST_RATIO = 100;

function drawPanel(comparison: Comparison, row: RowName): string {
  const medians = [...comparison.values()].flatMap((results) => results.median(row) ?? []);
  const scale = Math.max(...medians.filter((median) => median <= Math.min(...medians) * WIDEST_RATIO));
  const format = row === 'heap' ? formatBytes : formatDuration;
  const bars = [...comparison].map(([entrant, results], line) => {
    const median = results.median(row);
    if (median !== undefined) return drawBar(entrant, line + 1, median / scale, format(median));
    return drawBar(entrant, line + 1, results.has(row) ? Infinity : 0, results.cell(row));
  });
  return [`<text class="heading">${ROW_LABELS[row]}</text>`, ...bars].join('\n');
}

/** An SVG document with a bar chart for each row, two abreast, each on a linear scale of its own. */
export function drawChart(title: string, comparison: Comparison, rows: readonly RowName[]): string {
  const panelHeight = (comparison.size + 2) * LINE_HEIGHT;
  const width = 2 * (MARGIN + PANEL_WIDTH);
  const height = MARGIN + HEADER_HEIGHT + Math.ceil(rows.length / 2) * panelHeight - LINE_HEIGHT;
  const panels = rows.map((row, position) => {
    const x = MARGIN + (position % 2) * PANEL_WIDTH;
    const y = MARGIN + HEADER_HEIGHT + Math.floor(position / 2) * panelHeight;
    return `<g transform="translate(${x} ${y})">\n${drawPanel(comparison, row)}\n</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>${title}</title>
<style>${STYLE}</style>
<rect class="paper" width="${width}" height="${height}" rx="8"/>
<text class="title" x="${MARGIN}" y="${MARGIN + 10}">${title}</text>
<text x="${MARGIN}" y="${MARGIN + 30}">Medians. Shorter is better. Each panel has a linear scale of its own, and a pointed bar runs off it.</text>
${panels.join('\n')}
</svg>
`;
}
