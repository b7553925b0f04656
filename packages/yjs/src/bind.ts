import { KeyfoldError, type Store, type Tables } from 'keyfold';
import { inspect } from 'keyfold/extend';
import type { Doc } from 'yjs';
import { attach, ledgerOf, Listeners, type Conflict, type Event } from '../../ledger/src/index.js';
import { checkArguments } from './arguments.js';
import { backlogOf } from './backlog.js';
import { guardEvents } from './guard.js';
import { SharedDocument } from './shared-document.js';
import type { YjsBinding, YjsOptions } from './types.js';
import { Writer } from './writer.js';

/** Each of two documents would take the other's merges for edits, and undo them. */
const boundStores = new WeakSet<object>();

/**
 * Keeps a store and a Yjs document in step, so that any Yjs provider carries the store between devices.
 *
 * Binding is O(n log n). What the store has is offered to the document, where it yields to every write. After
 * that each confirmed commit is one Yjs transaction, and each remote update is one commit with the origin `'yjs'`,
 * at a cost that follows the change.
 *
 * Throws, having changed neither side, if the document's layout is too new or an entity cannot be shared.
 */
export function bindYjs<T extends Tables>(store: Store<T>, doc: Doc, options?: YjsOptions): YjsBinding {
  const inspector = inspect(store);
  checkArguments(doc, options);
  if (boundStores.has(store))
    throw misuse('This store is already bound to a document. Dispose of that binding first.');
  if (inspector.isInTransaction())
    throw misuse('bindYjs cannot be rolled back, so call it outside the transaction.');

  const listeners = new Listeners(report);
  const binding: YjsBinding = {
    get conflicts() {
      return link.conflicts;
    },
    discard,
    subscribe: listeners.subscribe,
    dispose,
  };
  const ledger = ledgerOf(store);
  const backlog = backlogOf(store);
  const writer = new Writer(doc, binding);
  const shared = new SharedDocument(doc, ledger, backlog, writer);
  shared.open();

  backlog.stopCollecting();
  boundStores.add(store);
  let isDisposed = false;
  const link = attach(store, {
    origin: 'yjs',
    kind: 'merge',
    read: (table, id) => shared.read(table, id),
    compare: (table, a, b) => shared.compare(table, a, b),
    write,
    onConflicts: listeners.notify,
  });
  const stopGuarding = guardEvents(doc, report);
  const stopObserving = shared.observe(refuse);
  // This follows the observers of every map, so that an update to several tables becomes one commit.
  doc.on('afterAllTransactions', catchUp);
  doc.on('destroy', dispose);

  try {
    shared.settleUp();
    link.load(shared.readAll());
  } catch (error) {
    writer.abandon();
    dispose();
    throw error;
  }
  catchUp();
  return binding;

  function write(event: Event): void {
    if (event.kind === 'reset') {
      end();
      backlog.reset();
    } else {
      shared.write(event);
    }
    ledger.later(catchUp);
  }

  /** Brings each side up to date with the other. It runs inside a provider's call, so it must not throw. */
  function catchUp(): void {
    try {
      if (!isDisposed) shared.settleUp();
      writer.flush();
    } catch (error) {
      report(error);
    }
    try {
      for (const error of shared.takeErrors()) report(error);
      link.update(shared.takeTouched());
    } catch (error) {
      report(error);
    }
  }

  function discard(conflict: Conflict): void {
    if (isDisposed) throw misuse('This binding has ended. Bind again to discard a conflict.');
    link.discard(conflict);
  }

  function refuse(error: KeyfoldError): void {
    writer.abandon();
    dispose();
    report(error);
  }

  function dispose(): void {
    if (isDisposed) return;
    try {
      writer.flush();
    } catch (error) {
      report(error);
    }
    // A listener of the document may have disposed of it meanwhile.
    if (isDisposed) return;
    end();
    shared.leave();
  }

  function end(): void {
    isDisposed = true;
    link.detach();
    stopObserving();
    stopGuarding();
    doc.off('afterAllTransactions', catchUp);
    doc.off('destroy', dispose);
    listeners.clear();
    boundStores.delete(store);
  }

  function report(error: unknown): void {
    try {
      (options?.onError ?? inspector.reportError)(error);
    } catch (handlerError) {
      inspector.reportError(handlerError);
    }
  }
}

function misuse(message: string): KeyfoldError {
  return new KeyfoldError('misuse', message);
}
