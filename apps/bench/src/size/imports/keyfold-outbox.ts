export * from './keyfold-persist.js';
export { createOutbox } from 'keyfold/outbox';
export { useOutbox } from 'keyfold/outbox/react';
