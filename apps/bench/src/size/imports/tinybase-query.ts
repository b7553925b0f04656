export * from './tinybase.js';
export { createQueries } from 'tinybase/queries';
export { useResultRow, useResultSortedRowIds } from 'tinybase/ui-react';
