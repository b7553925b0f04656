export { createOutbox } from './create-outbox.js';

export type { Answer, Mutation, Outbox, OutboxOptions } from './types.js';
