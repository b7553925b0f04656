export { BTreeIndex, createCollection, eq, useLiveQuery } from '@tanstack/react-db';
