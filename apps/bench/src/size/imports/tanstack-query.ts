export * from './tanstack.js';
export { and, count, gte, ilike, sum } from '@tanstack/react-db';
