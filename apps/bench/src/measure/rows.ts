/** Every row that a process can measure, in the order in which it does, with the name the report gives it. */
export const ROW_LABELS = {
  load: 'Load',
  heap: 'Heap per row',
  'read-id': 'Read by id',
  'read-unique': 'Read by unique key',
  'read-group': 'Read a group',
  'page-key': 'Page of 50, from a key',
  'page-position': 'Page of 50, from a position',
  'update-plain': 'Update a plain field',
  'recipe-plain': 'Update a plain field, recipe',
  'update-keys': 'Update all three keys',
  'recipe-keys': 'Update all three keys, recipe',
  batch: 'Batch of 1,000 updates',
  insert: 'Insert',
  remove: 'Remove',
  'insert-same': 'Insert, always at one position',
  rejoin: 'Leave the key and rejoin it',
  'watched-plain': 'Update a plain field, watched',
  'watched-keys': 'Update all three keys, watched',
} as const;

/** What `--row` calls a row. */
export type RowName = keyof typeof ROW_LABELS;

/** The names of all rows, in measuring order. */
export const ROW_NAMES = Object.keys(ROW_LABELS) as RowName[];

/** The rows that time an operation on a loaded store. */
export type OperationName = Exclude<RowName, 'load' | 'heap'>;
