import { EVERYTHING } from '../../core/src/reading/reader.js';
import type { TableData } from '../../core/src/tables/table-data.js';
import { search } from './running/plan.js';
import { meter, type World } from './running/world.js';
import { catalogOf, sourcesIn } from './snapshots.js';
import { compile } from './spec/compile.js';
import { ANYTHING } from './spec/filters.js';
import { fingerprint } from './spec/fingerprint.js';
import { suggest } from './suggest.js';

/** Runs the search that a first run would, and tells of it. Nothing is kept. */
export function explainQuery(
  state: unknown,
  table: string,
  spec?: unknown,
): { steps: readonly string[]; examined: number; suggestion: string | undefined } {
  const tables = sourcesIn(state).map((source): TableData => {
    source.reader?.readAll(source.spec, EVERYTHING);
    return source.take();
  });
  // It refuses a spec that contains itself.
  fingerprint(spec);
  const { selection } = compile(catalogOf(tables), { table, spec });
  const { filter, end, withs, counts } = selection;
  const world: World = { tables, memos: new Map() };
  const start = meter.examined;
  const found = search(world, selection);
  const examined = meter.examined - start;

  const { source, walk } = found;
  const steps = [
    ...source.steps,
    filter.test !== ANYTHING.test && 'Test each against where.',
    walk ? `They come in order${walk.isExact ? '' : ', but for ties'}.` : 'Sort the matches.',
    end < Infinity && (walk ? `Stop after ${end}.` : `Keep the first ${end}.`),
    ...withs.map(({ relation }) => `Attach ${relation.name} to each row that is read.`),
    ...counts.map(({ name }) => `Count ${name} for each row that is read.`),
  ].filter((step) => step !== false);
  return Object.freeze({
    steps: Object.freeze(steps),
    examined,
    suggestion: suggest(world, selection, found, examined),
  });
}
