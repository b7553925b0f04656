import { count, ReadError, type Report } from './report.js';

const MEGABYTE = 1_000_000;
const MAX_BYTES = 200 * MEGABYTE;

// A small file of tiny or missing cells can ask for more memory than a browser tab has.
const MAX_ROWS = 5_000_000;
const MAX_COLUMNS = 2_000;
const MAX_CELLS = 40_000_000;

/** How deeply JSON may nest. It is well below what a store accepts. */
export const MAX_DEPTH = 100;

/** Refuses a file by its size alone, so that it need not be read first. */
export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  const [size, limit] = [bytes, MAX_BYTES].map((size) => Math.ceil(size / MEGABYTE).toLocaleString('en'));
  throw new ReadError(`This file is ${size} MB, and the limit is ${limit} MB. Split it, or save fewer rows.`);
}

/** Refuses a table that passes a limit. */
export function checkShape({ rows = 0, columns = 0, cells = rows * columns }: Shape, report: Report): void {
  if (rows > MAX_ROWS) throw report.error(describeExcess(MAX_ROWS, 'row'));
  if (columns > MAX_COLUMNS) throw report.error(describeExcess(MAX_COLUMNS, 'column'));
  if (cells > MAX_CELLS) throw report.error(describeExcess(MAX_CELLS, 'cell'));
}

type Shape = Partial<Record<'rows' | 'columns' | 'cells', number>>;

function describeExcess(limit: number, noun: string): string {
  return `This file has more than ${count(limit, noun)}, which is the limit. Split it, or save fewer ${noun}s.`;
}
