import type { Inspector } from 'keyfold/extend';
import { ledgerOf, type Event, type Ledger } from '../../ledger/src/index.js';
import { Departures } from './departures.js';
import type { AnyCommit, State } from './reading.js';
import { weightOf } from './timeline/weight.js';

/** How many commits the timeline keeps. */
export const HISTORY_LIMIT = 200;

/** Each commit keeps alive what it replaced, so a few huge ones fill the history as many small ones do. */
const HISTORY_WEIGHT = 1_000_000;

/** The least time between two renders, in milliseconds, however fast the commits come. */
const RENDER_INTERVAL = 250;

const POLL_INTERVAL = 1000;

/**
 * A slow render, such as of a range over a large `each` index, is followed by a rest this many times as long.
 */
const REST = 10;
const MAX_REST = 3000;

/** A commit in the timeline. */
export interface Entry {
  /** Counted from 1, since the panel mounted. */
  readonly number: number;
  readonly commit: AnyCommit;
  readonly time: number;
  /** How many watchers the store had. */
  readonly watchers: number;
  /** About how many entities it wrote. */
  readonly weight: number;
}

/** The state just before or just after a commit. */
export interface Moment {
  readonly entry: Entry;
  readonly side: 'before' | 'after';
}

/** Everything that the panel renders from. */
export interface View {
  /** The snapshot that the application shows: the preview, if there is one. */
  readonly state: State;
  readonly previewing: boolean;
  /** Where the preview is, if this panel started it. */
  readonly moment: Moment | undefined;
  /** Newest first. */
  readonly entries: readonly Entry[];
  /** How many commits there have been, dropped ones included. */
  readonly commitCount: number;
}

/** Follows a store for the panel. */
export interface Monitor {
  readonly inspector: Inspector;
  readonly ledger: Ledger;
  readonly departures: Departures;
  /** Starts recording. Returns what stops it and lifts this monitor's preview. */
  start(): () => void;
  getView(): View;
  subscribe(listener: () => void): () => void;
  /** Brings the view up to date now, for what the user has just done. */
  refresh(): void;
  /** Keeps the view up to date with the watchers, which come and go with no commit. Returns what stops it. */
  poll(): () => void;
  /** Previews a moment, or with `null` returns to the present. */
  travel(moment: Moment | null): void;
  clearHistory(): void;
}

function snapshotAt({ entry, side }: Moment): State {
  return side === 'before' ? entry.commit.previous : entry.commit.state;
}

/**
 * The monitor listens to commits and reads plain snapshots. It never watches, so it adds nothing to the count
 * of watchers woken and keeps nothing in a cache. A commit of any size costs it O(log n) per table.
 */
export function createMonitor(inspector: Inspector, ledger = ledgerOf(inspector.store)): Monitor {
  const { store } = inspector;
  const departures = new Departures(ledger);
  const listeners = new Set<() => void>();
  let history: Entry[] = [];
  let weight = 0;
  let commitCount = 0;
  let destination: Moment | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let nextRefreshAt = 0;
  let view = takeView();

  function currentMoment(): Moment | undefined {
    return destination && snapshotAt(destination) === inspector.getPreview() ? destination : undefined;
  }

  function takeView(): View {
    const preview = inspector.getPreview();
    return {
      state: preview ?? store.getState(),
      previewing: preview !== null,
      moment: currentMoment(),
      entries: [...history].reverse(),
      commitCount,
    };
  }

  function cancelRefresh(): void {
    clearTimeout(timer);
    timer = undefined;
  }

  function refresh(): void {
    cancelRefresh();
    const start = performance.now();
    nextRefreshAt = start + RENDER_INTERVAL;
    view = takeView();
    for (const listener of listeners) listener();
    // React renders in the listener or in a microtask that it has queued by now, so this runs afterwards.
    queueMicrotask(() => {
      const rest = Math.min(REST * (performance.now() - start), MAX_REST);
      nextRefreshAt = start + Math.max(rest, RENDER_INTERVAL);
    });
  }

  function refreshSoon(): void {
    timer ??= setTimeout(refresh, Math.max(nextRefreshAt - performance.now(), 0));
  }

  function record(commit: AnyCommit): void {
    const watchers = inspector.watcherCount();
    const entry = {
      number: ++commitCount,
      commit,
      time: Date.now(),
      watchers,
      weight: weightOf(commit, inspector.tables.values()),
    };
    history.push(entry);
    weight += entry.weight;
    while (history.length > HISTORY_LIMIT || (weight > HISTORY_WEIGHT && history.length > 1)) {
      weight -= history.shift()!.weight;
    }
    refreshSoon();
  }

  /** A write may be settled, or an entity held, with no commit. */
  function hear(event: Event): void {
    departures.hear(event);
    refreshSoon();
  }

  function travel(moment: Moment | null): void {
    destination = moment ?? undefined;
    store.preview(moment && snapshotAt(moment));
    refresh();
  }

  return {
    inspector,
    ledger,
    departures,
    refresh,
    travel,
    getView: () => view,
    start() {
      const stops = [store.subscribe(record), inspector.subscribeToPreview(refreshSoon), ledger.follow(hear)];
      refresh();
      return () => {
        for (const stop of stops) stop();
        cancelRefresh();
        if (currentMoment()) store.preview(null);
      };
    },
    poll() {
      const census = (): string =>
        inspector
          .derivations()
          .map(({ key, watchers }) => watchers + key)
          .join();
      let known = census();
      const interval = setInterval(() => known !== (known = census()) && refreshSoon(), POLL_INTERVAL);
      return () => clearInterval(interval);
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    clearHistory() {
      history = [];
      weight = 0;
      refresh();
    },
  };
}
