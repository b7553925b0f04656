import { readColumns } from './column-values.js';
import { chooseDialect } from './dialect.js';
import { unguard } from './formulas.js';
import { chooseHeader, nameColumns } from './header.js';
import { checkShape } from './limits.js';
import { noteRaggedRows, noteSwallowedRows, withoutOddLines } from './odd-lines.js';
import { type Dialect, extentOf, forEachRecord, type Records, type TextRecord } from './records.js';
import { lineAt, occurrences, quoteFrom, type Report } from './report.js';
import { setCell } from './rows.js';
import type { Cell, Contents } from './types.js';

export function readDelimited(text: string, report: Report): Contents {
  const { body: source, ...dialect } = chooseDialect(text, report);
  const found = chooseHeader(readRecords(source, dialect, report), report);
  const { header, body: records } = withoutOddLines(found, report);
  if (records.length === 0) throw report.error(`There are no rows under the header on line ${header!.line}.`);
  noteRaggedRows(records, header ?? records[0]!, report);
  noteSwallowedRows(records, dialect.delimiter, report);

  const positions = usedPositions(header ? [header, ...records] : records);
  const names = nameColumns(header && { ...header, cells: header.cells.map(unguard) }, positions, report);
  const lines = records.map(({ line }) => line);
  const columns = positions.map((position, at) => ({
    name: names[at]!,
    cells: records.map(({ cells }) => cells[position] ?? ''),
    lines,
  }));
  const values = readColumns(columns, dialect.delimiter, report);
  const rows = records.map((_, position) => {
    const row: Record<string, Cell> = {};
    names.forEach((name, at) => setCell(row, name, values[at]![position]!));
    return row;
  });
  return { format: dialect.delimiter === '\t' ? 'TSV' : 'CSV', columns: names, rows, lines };
}

function readRecords(text: string, dialect: Dialect, report: Report): Records {
  // Counted first, because a single endless line would exhaust the memory before it was seen.
  checkShape({ cells: occurrences(text, dialect.delimiter) }, report);
  const records: TextRecord[] = [];
  let width = 0;
  forEachRecord(text, dialect, (record) => {
    if (record.badQuote) {
      const { source, offset } = record.badQuote;
      throw report.error(
        `Line ${lineAt(source, offset)} opens a quote that is not closed at the end of its cell: ${quoteFrom(source, offset)}. ` +
          'Mend that line, or choose another way to read quotes.',
      );
    }
    width = Math.max(width, extentOf(record));
    // One record is the header.
    checkShape({ rows: records.length, columns: width }, report);
    // An array that grew by `push` has spare room, which would double the memory that a large file needs.
    records.push({ cells: record.cells.slice(), line: record.line });
  });
  if (records.length === 0) throw report.error('This file has only empty cells.');
  return records;
}

/** The positions at which some record has a cell. Spreadsheets save empty columns around a table. */
function usedPositions(records: Records): number[] {
  const isUsed: boolean[] = [];
  for (const { cells } of records) {
    for (let at = 0; at < cells.length; at++) if (cells[at] !== '') isUsed[at] = true;
  }
  return isUsed.flatMap((_, position) => position);
}
