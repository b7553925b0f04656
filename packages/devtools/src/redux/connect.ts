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

/** The names that are connected now. The extension lists an instance for every id that it has ever seen. */
const namesInUse = new Set<string>();

function revisionIn({ state }: Message): unknown {
  const parsed = attempt(() => JSON.parse(state ?? '').revision);
  return parsed.ok ? parsed.value : undefined;
}

function bridge(inspector: Inspector, connection: Connection, onEnd: () => void): () => void {
  const { store } = inspector;
  const summarize = createSummarizer(inspector);
  // The extension holds only summaries. Each has a revision, by which a jump finds its snapshot here.
  const snapshots = new Map<unknown, State>();
  let revision = -1;
  let paused = false;
  let shown: State | null = null;
  /** Whether the list was restarted from a past state, and so has no entry for the present yet. */
  let isRewound = false;

  function record(state: State): object {
    snapshots.set(++revision, state);
    snapshots.delete(revision - MAX_AGE - 1);
    return { revision, tables: summarize(state) };
  }

  function show(state: State | null): void {
    shown = state;
    store.preview(state);
  }

  function liftOwnPreview(): void {
    if (shown && shown === inspector.getPreview()) show(null);
  }

  function startLog(state: State): void {
    snapshots.clear();
    connection.init(record(state), { isPaused: paused });
  }

  // The window does nothing for Commit, Revert or Reset: it waits to be told what its list now starts with.
  function restartFrom(state: State): void {
    isRewound = state !== store.getState();
    show(isRewound ? state : null);
    startLog(state);
  }

  function withSnapshot(message: Message, act: (snapshot: State, isLast: boolean) => void): void {
    const target = revisionIn(message);
    const snapshot = snapshots.get(target);
    if (snapshot) act(snapshot, target === revision);
    else connection.error?.(`Keyfold no longer has that state. It keeps the last ${MAX_AGE} commits.`);
  }

  function obey(message: Message): void {
    if (message?.type !== 'DISPATCH') return;
    switch (message.payload?.type) {
      case 'JUMP_TO_STATE':
      case 'JUMP_TO_ACTION':
        return withSnapshot(message, (snapshot, isLast) => show(isLast && !isRewound ? null : snapshot));
      case 'ROLLBACK':
        return withSnapshot(message, restartFrom);
      case 'RESET':
        return restartFrom(inspector.initialState);
      case 'COMMIT':
        return restartFrom(store.getState());
      case 'PAUSE_RECORDING':
        paused = message.payload.status ?? !paused;
        return;
      case 'IMPORT_STATE':
        return connection.error?.(
          'An export holds only summaries of a Keyfold store, so it cannot be imported.',
        );
    }
  }

  startLog(store.getState());
  const stopObeying = connection.subscribe(obey);
  const stopSending = store.subscribe((commit) => {
    if (isRewound) liftOwnPreview();
    isRewound = false;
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
    onEnd();
    liftOwnPreview();
  };
}

function freeName(wanted: string): string {
  let name = wanted;
  for (let number = 2; namesInUse.has(name); number++) name = `${wanted} (${number})`;
  return name;
}

/**
 * Lists a store's commits in the Redux DevTools extension, and lets that travel in time by `store.preview`,
 * so nothing is ever written. Each commit sends a summary whose cost does not grow with the store. Does
 * nothing without the extension. Returns what disconnects it and lifts its preview.
 */
export function connectReduxDevtools<T extends Tables>(store: Store<T>): () => void {
  const inspector = inspect(inspect(store).store);
  const name = freeName(`Keyfold: ${[...inspector.tables.keys()].join(', ')}`);
  const connection = findExtension()?.connect({
    name,
    instanceId: name,
    maxAge: MAX_AGE,
    features: FEATURES,
  });
  if (!connection) return () => {};
  namesInUse.add(name);
  return bridge(inspector, connection, () => namesInUse.delete(name));
}
