import type { ReactNode } from 'react';
import { leavesOf } from '../keys/columns.js';
import type { Preview } from '../worker/protocol.js';
import { alignmentOf, Cells, titleOf } from './cells.js';

/** The first rows as they were read, each beside its line in the file. */
export function PreviewTable({ preview }: { preview: Preview }): ReactNode {
  const { rows, lines } = preview;
  const columns = leavesOf(preview.columns);
  return (
    <div className="own-file-table scroll" role="region" aria-label="First rows" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th scope="col" className="own-file-line number">
              Line
            </th>
            {columns.map((column) => (
              <th key={column.name} scope="col" className={alignmentOf(column)}>
                {titleOf(column.name)}
                <small>{column.kind}</small>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr key={at}>
              <Cells number={lines[at]!} row={row} columns={columns} />
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
