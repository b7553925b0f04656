import { parseArgs } from 'node:util';
import { ENTRANTS } from './contenders/entrants.js';
import type { RunOptions, Suite } from './harness/suite.js';
import { ROW_NAMES } from './measure/rows.js';

/** What to run, and what to do with the results. */
export interface Command {
  readonly suites: readonly Suite[];
  readonly options: Omit<RunOptions, 'progress'>;
  readonly write: boolean;
  readonly check: boolean;
  readonly help: boolean;
}

const CONTENDERS = ENTRANTS.map(({ name }) => name);

/** A batch needs 1,000 different rows that no watcher is on. */
const SMALLEST_SIZE = 2000;

/** The text of `--help`. */
export function usage(suites: readonly Suite[]): string {
  return `Usage: npm run bench -- [options]

  --quick            Small tables, one process each
  --suite NAMES      ${suites.map(({ name }) => name).join(', ')}
  --contender NAMES  ${CONTENDERS.join(', ')}
  --size SIZES       Numbers of rows, or "cities"
  --row NAMES        ${ROW_NAMES.join(', ').replace(/(.{60,}?,) /g, `$1\n${' '.repeat(21)}`)}
  --runs COUNT       Processes for each contender
  --profile          Write CPU profiles to apps/bench/dist
  --check            Fail if a target is missed
  --write            Renew the suites' sections of docs/benchmarks.md

Lists are separated by commas. With --contender, --size or --row, the suite is "compare" unless one is named.
${suites.flatMap(describeFilters).join('\n')}`;
}

function describeFilters({ name, rows, contenders }: Suite): string[] {
  return Object.entries({ rows, contenders }).flatMap(([part, names]) =>
    names ? [`The ${part} of "${name}" are ${names.join(', ')}.`] : [],
  );
}

function split(lists: readonly string[] = []): string[] {
  return [...new Set(lists.flatMap((list) => list.split(',')))];
}

function choose(flag: string, lists: readonly string[] | undefined, known: readonly string[]): string[] {
  const chosen = split(lists);
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`There is no ${flag} "${unknown}". Choose from ${known.join(', ')}.`);
  return chosen;
}

function wholeNumber(flag: string, text: string, least: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new Error(`--${flag} takes a whole number from ${least} up, without separators, not "${text}".`);
}

/** Reads the arguments, and throws an error that says what is wrong with them. */
export function parseCommand(args: string[], suites: readonly Suite[]): Command {
  const list = { type: 'string', multiple: true } as const;
  const flag = { type: 'boolean', default: false } as const;
  const { values } = parseArgs({
    args,
    options: {
      suite: list,
      contender: list,
      size: list,
      row: list,
      runs: { type: 'string' },
      quick: flag,
      profile: flag,
      check: flag,
      write: flag,
      help: flag,
    },
  });
  const { quick, profile, check, write, help } = values;
  const named = choose(
    'suite',
    values.suite,
    suites.map(({ name }) => name),
  );
  const asked = suites.filter(({ name }) => named.includes(name));
  const known = (part: 'rows' | 'contenders', usual: readonly string[]): readonly string[] =>
    asked.length === 0 ? usual : [...new Set(asked.flatMap((suite) => suite[part] ?? usual))];
  const contenders = choose('contender', values.contender, known('contenders', CONTENDERS));
  const rows = choose('row', values.row, known('rows', ROW_NAMES));
  const sizes = split(values.size).map((size) =>
    size === 'cities' ? size : String(wholeNumber('size', size, SMALLEST_SIZE)),
  );
  const runs = values.runs === undefined ? undefined : wholeNumber('runs', values.runs, 1);

  const isFiltered = contenders.length + rows.length + sizes.length > 0;
  if (write && (isFiltered || quick || profile)) {
    throw new Error('--write replaces a suite whole, so it cannot go with --quick, --profile or a filter.');
  }
  if (isFiltered && named.length === 0) named.push('compare');
  return {
    suites: suites.filter(({ name }) => named.length === 0 || named.includes(name)),
    options: { quick, profile, runs, contenders, sizes, rows },
    write,
    check,
    help,
  };
}
