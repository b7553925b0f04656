import { KeyfoldError, type Store, type Tables } from 'keyfold';
import { inspect } from 'keyfold/extend';
import type { Doc } from 'yjs';
import { createReconciler, type Conflict } from '../../conflicts/src/index.js';
import { checkArguments } from './arguments.js';
import { SharedDocument } from './shared-document.js';
import type { YjsBinding, YjsOptions } from './types.js';

/** A second binding would take the first one's held entities for removals, and delete them in its document. */
const boundStores = new WeakSet<object>();

/**
 * Keeps a store and a Yjs document in step, so that any Yjs provider carries the store between devices.
 *
 * Binding is O(n log n). The store's entities whose ids the document has never had are added to it, and for
 * every other id the document wins. After that each confirmed commit is one Yjs transaction, and each remote
 * update is one commit with the origin `'yjs'`, at a cost that follows the change.
 *
 * Throws, having changed neither side, if the document's layout is too new or an entity cannot be shared.
 */
export function bindYjs<T extends Tables>(store: Store<T>, doc: Doc, options?: YjsOptions): YjsBinding {
  const inspector = inspect(store);
  checkArguments(doc, options);
  if (boundStores.has(inspector.store)) {
    throw new KeyfoldError(
      'misuse',
      'This store is already bound to a document. Dispose of that binding first.',
    );
  }
  expectNoTransaction('bindYjs');

  const listeners = new Set<{ listener: () => void }>();
  let announced: readonly Conflict[] | undefined;
  let isDisposed = false;

  const binding: YjsBinding = {
    get conflicts() {
      return reconciler.conflicts;
    },
    discard,
    subscribe,
    dispose,
  };
  const shared = new SharedDocument(doc, inspector.tables.keys(), binding, {
    onSettled: catchUp,
    onError: report,
    onRefused(error) {
      dispose();
      report(error);
    },
  });
  const reconciler = createReconciler(inspector.store, shared, announce);
  const stopObserving = shared.observe();
  doc.on('destroy', dispose);
  boundStores.add(inspector.store);

  try {
    shared.seed(inspector.store.getConfirmedState());
    reconciler.load(shared.readAll());
  } catch (error) {
    dispose();
    throw error;
  }
  catchUp();
  return binding;

  /** Brings the store up to date with the document. It runs inside the provider's call, so it must not throw. */
  function catchUp(): void {
    if (isDisposed) return;
    try {
      reconciler.update(shared.takeTouched());
    } catch (error) {
      report(error);
    }
  }

  function discard(conflict: Conflict): void {
    if (isDisposed)
      throw new KeyfoldError('misuse', 'This binding has ended. Bind again to discard a conflict.');
    if (!inspector.tables.has(conflict?.table) || conflict.id == null) {
      throw new KeyfoldError('misuse', "discard takes one of the binding's conflicts.");
    }
    expectNoTransaction('discard');
    if (reconciler.isHeld(conflict.table, conflict.id)) shared.remove(conflict.table, conflict.id);
  }

  function subscribe(listener: () => void): () => void {
    if (typeof listener !== 'function') throw new KeyfoldError('misuse', 'subscribe takes a function.');
    if (listeners.size === 0) announced = reconciler.conflicts;
    const subscription = { listener };
    listeners.add(subscription);
    return () => void listeners.delete(subscription);
  }

  function announce(): void {
    if (listeners.size === 0 || announced === reconciler.conflicts) return;
    announced = reconciler.conflicts;
    for (const subscription of [...listeners]) {
      try {
        if (listeners.has(subscription)) subscription.listener();
      } catch (error) {
        report(error);
      }
    }
  }

  function dispose(): void {
    if (isDisposed) return;
    isDisposed = true;
    reconciler.dispose();
    stopObserving();
    doc.off('destroy', dispose);
    listeners.clear();
    boundStores.delete(inspector.store);
  }

  function report(error: unknown): void {
    try {
      (options?.onError ?? inspector.reportError)(error);
    } catch (handlerError) {
      inspector.reportError(handlerError);
    }
  }

  function expectNoTransaction(what: string): void {
    if (!inspector.isInTransaction()) return;
    throw new KeyfoldError('misuse', `${what} cannot be rolled back, so call it outside the transaction.`);
  }
}
