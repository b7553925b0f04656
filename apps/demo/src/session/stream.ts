import { citiesIn, WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import type { WorldStore } from '../world/store.js';
import type { World, WorldTransaction } from '../world/tables.js';
import { STREAM_ORIGIN } from './edits.js';
import type { EditStore } from './edits.js';

const UPDATES_PER_SECOND = 1000;

/** Short enough for a tick's commit, render and paint to fit in one frame. */
const TICK_MS = 40;

/** After a stall, or in a background tab, the stream drops what it owes beyond this rather than block. */
const MOST_PER_TICK = 400;

/** How many of the world's largest cities move. It bounds the cost of putting them back. */
const WORLD_POOL = 3000;

/** How many at the top of the current list move as well, and how many of those in each tick. */
const VISIBLE_POOL = 40;
const VISIBLE_PER_TICK = 3;

/** How far a population strays from the real one, either way. */
const SPREAD = 0.02;

/** What the stream works on. */
export interface StreamSource {
  readonly world: WorldStore;
  readonly original: World;
  readonly edits: EditStore;
}

/** How the stream follows the page. */
export interface StreamOptions {
  /** The cities on show. */
  readonly getScope: () => Scope;
  /** Called about once a second with the updates that were really committed, per second. */
  readonly onRate: (rate: number) => void;
}

/**
 * Simulates a live feed of populations, one transaction per tick. It leaves alone any city that the user
 * has edited. Returns what stops it and puts the real figures back.
 */
export function startStream({ world, original, edits }: StreamSource, options: StreamOptions): () => void {
  const pool = citiesIn(original, { ...WORLD, limit: WORLD_POOL }).ids();
  const moved = new Set<number>();
  let lastTick = performance.now();
  let meter = { since: lastTick, updates: 0 };
  let cursor = 0;

  function setPopulation(tx: WorldTransaction, id: number, from: (real: number) => number): void {
    const real = original.cities.get(id)?.population;
    if (real === undefined || edits.tables.edits.has(['cities', id])) return;
    tx.cities.update(id, { population: from(real) });
  }

  function pick(count: number): Set<number> {
    const visible = citiesIn(world.getState(), options.getScope()).slice(0, VISIBLE_POOL).ids();
    const picked = new Set<number>();
    for (let turn = 0; turn < count; turn++) {
      // A prime stride visits the whole pool before it repeats, without sweeping down the list in a block.
      cursor = (cursor + 1013) % pool.length;
      const onShow =
        turn < VISIBLE_PER_TICK ? visible[Math.floor(Math.random() * visible.length)] : undefined;
      const id = onShow === undefined || picked.has(onShow) ? pool[cursor] : onShow;
      if (id !== undefined) picked.add(id);
    }
    return picked;
  }

  function tick(): void {
    const now = performance.now();
    const due = Math.min(MOST_PER_TICK, Math.round(((now - lastTick) * UPDATES_PER_SECOND) / 1000));
    lastTick = now;
    world.transact(
      (tx) => {
        for (const id of pick(due)) {
          moved.add(id);
          setPopulation(tx, id, stray);
        }
      },
      { origin: STREAM_ORIGIN, label: 'stream' },
    );
    if (now - meter.since < 1000) return;
    options.onRate((meter.updates * 1000) / (now - meter.since));
    meter = { since: now, updates: 0 };
  }

  const stopCounting = world.subscribe((commit) => {
    if (commit.origin === STREAM_ORIGIN) meter.updates += commit.changes.length;
  });
  const timer = setInterval(tick, TICK_MS);

  return () => {
    clearInterval(timer);
    stopCounting();
    world.transact((tx) => moved.forEach((id) => setPopulation(tx, id, (real) => real)), {
      origin: STREAM_ORIGIN,
      label: 'stream stopped',
    });
  };
}

function stray(real: number): number {
  return Math.abs(Math.round(real + (2 * Math.random() - 1) * Math.max(10, real * SPREAD)));
}
