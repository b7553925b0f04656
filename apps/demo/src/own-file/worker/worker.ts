// Holds one reading of one file, off the page's thread.
import { analyzeColumns, type Column } from '../keys/columns.js';
import { problemsWith, suggestPlan } from '../keys/plan.js';
import { ReadError, type Reading, readRows } from '../reader/index.js';
import type { Call, Methods, Reply } from './protocol.js';

const PREVIEW_ROWS = 8;

let reading: Reading;
let columns: readonly Column[];

const methods: Methods = {
  async read(file, answers) {
    try {
      reading = readRows(new Uint8Array(await file.arrayBuffer()), { name: file.name, answers });
    } catch (error) {
      if (error instanceof ReadError) return { refusal: error.message, choices: error.choices };
      if (!(error instanceof DOMException)) throw error;
      return {
        refusal: 'This is a folder, or a file that has since moved or changed. Choose it again.',
        choices: [],
      };
    }
    columns = analyzeColumns(reading);
    const preview = {
      ...reading,
      rows: reading.rows.slice(0, PREVIEW_ROWS),
      lines: reading.lines.slice(0, PREVIEW_ROWS),
      size: reading.rows.length,
      columns,
      suggestion: suggestPlan(reading, columns),
    };
    return { preview, choices: reading.choices };
  },
  problemsWith: (plan) => problemsWith(plan, reading, columns),
  rows: (start, end) => reading.rows.slice(start, end),
};

addEventListener('message', async ({ data: { id, method, args } }: MessageEvent<Call>) => {
  try {
    postMessage({ id, result: await Reflect.apply(methods[method], methods, args) } satisfies Reply);
  } catch (error) {
    postMessage({ id, error: String(error) } satisfies Reply);
  }
});
