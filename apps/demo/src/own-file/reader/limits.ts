import { count, ReadError, type Report } from './report.js';

const MEGABYTE = 1_000_000;
const MAX_BYTES = 200 * MEGABYTE;

// A small file of tiny or missing cells can ask for more memory than a browser tab has.
const LIMITS = { row: 5_000_000, column: 2_000, cell: 40_000_000 };

/** How deeply JSON may nest. It is well below what a store accepts. */
export const MAX_DEPTH = 100;

/** Refuses a file by its size alone, so that it need not be read first. */
export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  const [size, limit] = [bytes, MAX_BYTES].map((size) => Math.ceil(size / MEGABYTE).toLocaleString('en'));
  throw new ReadError(`This file is ${size} MB, and the limit is ${limit} MB. Split it, or save fewer rows.`);
}

export function checkShape(
  shape: Partial<Record<'rows' | 'columns' | 'cells', number>>,
  report: Report,
): void {
  const { rows = 0, columns = 0, cells = rows * columns } = shape;
  const noun = rows > LIMITS.row ? 'row' : columns > LIMITS.column ? 'column' : cells > LIMITS.cell && 'cell';
  if (!noun) return;
  throw report.error(
    `This file has more than ${count(LIMITS[noun], noun)}, which is the limit. Split it, or save fewer ${noun}s.`,
  );
}
