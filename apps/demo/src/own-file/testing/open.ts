import { analyzeColumns } from '../keys/columns.js';
import { type Plan, suggestPlan } from '../keys/plan.js';
import type { Reading } from '../reader/index.js';
import { layOut } from '../table/layout.js';
import { addRows, createRowStore } from '../table/store.js';
import { read } from './files.js';

/** Takes a file all the way into a store, under the suggested plan or the given parts of one. */
export function open(content: string | Reading, plan: Partial<Plan> = {}) {
  const reading = typeof content === 'string' ? read(content) : content;
  const columns = analyzeColumns(reading);
  const layout = layOut({ ...suggestPlan(reading, columns), ...plan }, columns);
  const store = createRowStore(layout);
  addRows(store, layout, reading.rows);
  return { reading, layout, store, table: store.getState().rows };
}
