export { createIndexes } from 'tinybase/indexes';
export { createStore } from 'tinybase/store';
export { useRow, useSliceRowIds } from 'tinybase/ui-react';
