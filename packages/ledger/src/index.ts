// Not an entry point: the one model of what a store keeps, on which the entry points build.
export { Aliases } from './aliases.js';
export { attach, conflictsOf, savedPositionOf } from './attach.js';
export { describeCause, describeKey } from './describe.js';
export { EntityMap } from './entity-map.js';
export { Interlude } from './interlude.js';
export { ledgerOf } from './ledger.js';
export { Listeners } from './listeners.js';
export { isPlainObject, merge, refetched } from './merge.js';
export { firstRemovalsToKeep } from './prelude.js';
export { propose, rehearse, verbatim } from './proposing.js';
export { revertValue } from './revert-value.js';
export { isServedWhole, servedIn } from './served.js';
export { attempt } from './traits.js';
export { withUnknown } from './unknown-fields.js';

export type { Ledger, PendingWrite } from './ledger.js';
export type * from './types.js';
export { upsertBaseOf } from './upserts.js';
