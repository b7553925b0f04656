export { createStore, table } from 'keyfold';
export { createHooks } from 'keyfold/react';
