import { FLOOR, KEYFOLD, type Entrant } from '../contenders/entrants.js';
import { formatRatio } from '../harness/format.js';
import type { Table } from '../harness/suite.js';
import { ratioOf } from '../harness/targets.js';
import type { Results } from '../measure/results.js';
import { ROW_LABELS, ROW_NAMES, type RowName } from '../measure/rows.js';

/** What each contender measured on one dataset. */
export type Comparison = ReadonlyMap<Entrant, Results>;

/** The row that a row is set against. Others have no recipe form, so theirs is the plain update. */
function counterpart(row: RowName): RowName {
  return row.replace('recipe', 'update') as RowName;
}

/** Keyfold's cost as a multiple of the floor's. */
export function timesTheFloor(comparison: Comparison, row: RowName): number | undefined {
  return ratioOf(comparison.get(KEYFOLD)?.median(row), comparison.get(FLOOR)?.median(counterpart(row)));
}

/** The least cost among `rivals` as a multiple of Keyfold's. All of them must have run. */
export function timesAhead(
  comparison: Comparison,
  row: RowName,
  rivals: readonly Entrant[],
): number | undefined {
  if (!rivals.every((rival) => comparison.has(rival))) return undefined;
  const costs = rivals.flatMap((rival) => comparison.get(rival)!.median(counterpart(row)) ?? []);
  return ratioOf(costs.length > 0 ? Math.min(...costs) : undefined, comparison.get(KEYFOLD)?.median(row));
}

/** Says by how much Keyfold trails the best of the other libraries, so that no loss has to be searched for. */
function standing(comparison: Comparison, row: RowName): string | undefined {
  const leads = [...comparison.keys()]
    .filter((entrant) => entrant !== KEYFOLD && entrant !== FLOOR)
    .flatMap((entrant) => {
      const lead = timesAhead(comparison, row, [entrant]);
      return lead === undefined ? [] : [{ entrant, lead }];
    });
  const [closest] = leads.sort((a, b) => a.lead - b.lead);
  if (!closest) return undefined;
  const { entrant, lead } = closest;
  return lead >= 1 ? `${formatRatio(lead)} ahead` : `**${formatRatio(1 / lead)} behind** ${entrant.label}`;
}

/** A column for each contender, then Keyfold's ratios. */
export function tabulate(title: string, comparison: Comparison): Table {
  const rows = ROW_NAMES.filter((row) => [...comparison.values()].some((results) => results.has(row)));
  const columns: [heading: string, cell: (row: RowName) => string | undefined][] = [
    ['', (row) => ROW_LABELS[row]],
    ...[...comparison].map(([{ label }, results]): (typeof columns)[number] => [
      label,
      (row) => results.cell(row),
    ]),
    [
      'Keyfold ÷ by hand',
      (row) => {
        const ratio = timesTheFloor(comparison, row);
        return ratio === undefined ? undefined : formatRatio(ratio);
      },
    ],
    ['Keyfold and the best other library', (row) => standing(comparison, row)],
  ];
  const filled = columns.filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
  return {
    title,
    columns: filled.map(([heading]) => heading),
    rows: rows.map((row) => filled.map(([, cell]) => cell(row) ?? '–')),
  };
}
