import type { Store, Tables } from 'keyfold';
import { inspect, type Inspector } from 'keyfold/extend';
import { attempt } from '../attempt.js';
import type { State } from '../reading.js';
import { findExtension, type Connection, type Message } from './extension.js';
import { actionFor, createSummarizer } from './summary.js';

/** How many commits the extension lists. Left unsaid, it would keep them all. */
const MAX_AGE = 50;

/** The extension's buttons. Those that would rewrite history, or need whole states, are off. */
const FEATURES = {
  jump: true,
  pause: true,
  export: true,
  import: false,
  skip: false,
  reorder: false,
  dispatch: false,
  lock: false,
  persist: false,
  test: false,
};

function revisionIn({ state }: Message): unknown {
  const parsed = attempt(() => JSON.parse(state ?? '').revision);
  return parsed.ok ? parsed.value : undefined;
}

function bridge(inspector: Inspector, connection: Connection): () => void {
  const { store } = inspector;
  const summarize = createSummarizer(inspector);
  // The extension holds only summaries. Each has a revision, by which a jump finds its snapshot here.
  const snapshots = new Map<unknown, State>();
  let revision = -1;
  let paused = false;
  let shown: State | null = null;

  function record(state: State): object {
    snapshots.set(++revision, state);
    snapshots.delete(revision - MAX_AGE - 1);
    return { revision, tables: summarize(state) };
  }

  function show(state: State | null): void {
    shown = state;
    store.preview(state);
  }

  function startLog(): void {
    snapshots.clear();
    connection.init(record(store.getState()));
  }

  function jump(target: unknown): void {
    const snapshot = snapshots.get(target);
    if (snapshot) show(target === revision ? null : snapshot);
    else connection.error?.(`Keyfold no longer has that state. It keeps the last ${MAX_AGE} commits.`);
  }

  function obey(message: Message): void {
    if (message?.type !== 'DISPATCH') return;
    switch (message.payload?.type) {
      case 'JUMP_TO_STATE':
      case 'JUMP_TO_ACTION':
      case 'ROLLBACK':
        return jump(revisionIn(message));
      case 'RESET':
        return show(inspector.initialState);
      case 'COMMIT':
        show(null);
        return startLog();
      case 'PAUSE_RECORDING':
        paused = message.payload.status ?? !paused;
        return;
      case 'IMPORT_STATE':
        return connection.error?.(
          'An export holds only summaries of a Keyfold store, so it cannot be imported.',
        );
    }
  }

  startLog();
  const stopObeying = connection.subscribe(obey);
  const stopSending = store.subscribe((commit) => {
    if (!paused) connection.send(actionFor(commit), record(commit.state));
  });

  let connected = true;
  return () => {
    // Called twice, the extension's own function would remove some other listener.
    if (!connected) return;
    connected = false;
    stopSending();
    stopObeying?.();
    connection.unsubscribe?.();
    snapshots.clear();
    if (shown && shown === inspector.getPreview()) show(null);
  };
}

/**
 * Lists a store's commits in the Redux DevTools extension, and lets that travel in time by `store.preview`,
 * so nothing is ever written. Each commit sends a summary whose cost does not grow with the store. Does
 * nothing without the extension. Returns what disconnects it and lifts its preview.
 */
export function connectReduxDevtools<T extends Tables>(store: Store<T>): () => void {
  const inspector = inspect(inspect(store).store);
  const name = `Keyfold: ${[...inspector.tables.keys()].join(', ')}`;
  const connection = findExtension()?.connect({ name, maxAge: MAX_AGE, features: FEATURES });
  return connection ? bridge(inspector, connection) : () => {};
}
