// What keeping anything in IndexedDB takes. It is no entry point, and knows nothing of what is kept.
export { Database, type Access, type Blueprint } from './database.js';
export { isRefusal, isWorthRetrying, nameOf, refusal, storageError } from './errors.js';
export { watchDepartures, type Departures } from './leaving.js';
export { Runner } from './runner.js';
export { cloningObstacle, storageObstacle } from './storable.js';
export { hasIndexedDB } from './support.js';
export { joinTabs, unref, type Tabs } from './tabs.js';
