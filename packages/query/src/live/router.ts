import type { Key } from '../../../core/src/keys/types.js';
import type { Transition } from '../../../core/src/tables/state.js';
import type { Follower } from '../../../core/src/watching/derivation.js';
import type { Watcher, Watchers } from '../../../core/src/watching/watchers.js';
import { Channel } from './channel.js';
import type { LiveQuery } from './live-query.js';
import { chooseRoutes } from './routes.js';
import { stepBetween, type Changes, type Step } from './step.js';

const routers = new WeakMap<Watchers, Router>();

/** The watched queries of one store. It brings them each commit that may concern them, and no other. */
export class Router implements Follower {
  readonly watchers: Watchers;
  /** By fingerprint, so that a selector that runs again finds its answer. */
  readonly queries = new Map<string, LiveQuery>();
  readonly derivations = new Set<LiveQuery>();
  readonly #channels = new Map<string, Channel<LiveQuery>>();
  readonly #crowds = new Map<string, number>();

  constructor(watchers: Watchers) {
    this.watchers = watchers;
    watchers.followers.push(this);
  }

  static of(watchers: Watchers): Router {
    let router = routers.get(watchers);
    if (!router) routers.set(watchers, (router = new Router(watchers)));
    return router;
  }

  /** Starts bringing commits to a query. Returns what stops that. */
  seat(live: LiveQuery): () => void {
    const { key, answer } = live;
    const routes = chooseRoutes(answer.query.selection.filter.clues, this.#crowds);
    const undo: (() => void)[] = [];
    for (const route of routes ?? [undefined]) {
      if (route) this.#crowd(route.name, 1);
      for (const [name, scope] of new Map(answer.scopes.map((scope) => [scope.name + route?.topic, scope]))) {
        const channel = this.#channels.get(name) ?? new Channel<LiveQuery>(scope, route);
        this.#channels.set(name, channel);
        undo.push(channel.seat(live, route), () => channel.members.size > 0 || this.#channels.delete(name));
      }
    }
    this.queries.set(key, live);
    this.derivations.add(live);
    return () => {
      for (const step of undo) step();
      for (const { name } of routes ?? []) this.#crowd(name, -1);
      if (this.queries.get(key) === live) this.queries.delete(key);
      this.derivations.delete(live);
    };
  }

  follow(transition: Transition, wake: (watcher: Watcher) => void): void {
    const { shown, version } = this.watchers;
    const from = transition.from.tables;
    const to = shown.tables;
    // A bulk load is told by its size, which spares listing its changes.
    const changesIn: Step['changesIn'] = (table, most) =>
      Math.abs(from[table]!.rows.size - to[table]!.rows.size) > most
        ? undefined
        : limited(transition.changesIn(table), most);

    const visit = (live: LiveQuery): void => {
      if (live.version !== version && live.advance(from, changesIn)) live.watchers.forEach(wake);
    };
    const step = stepBetween(from, to, changesIn);
    for (const channel of this.#channels.values())
      if (from[channel.table] !== to[channel.table]) channel.forEachConcerned(step, visit);
  }

  /** An entity is in use if it is a row, or a row's relations lead to it. */
  isWatched(table: number, id: Key): boolean {
    const { tables } = this.watchers.shown;
    const afterSlot = tables[table]!.rows.slotOf(id);
    if (afterSlot === undefined) return false;
    const after = tables[table]!.entityAt(afterSlot);
    const arrival = [{ id, before: undefined, beforeSlot: undefined, after, afterSlot, moved: false }];
    const step = stepBetween(tables, tables, () => arrival);
    let isUsed = false;
    for (const channel of this.#channels.values()) {
      if (channel.table !== table) continue;
      let rows: Changes | undefined;
      channel.forEachConcerned(step, (live) => {
        isUsed ||= (rows ??= channel.trace(step, Infinity)!).some((row) => live.shows(row));
      });
    }
    return isUsed;
  }

  #crowd(name: string, change: number): void {
    const count = (this.#crowds.get(name) ?? 0) + change;
    if (count > 0) this.#crowds.set(name, count);
    else this.#crowds.delete(name);
  }
}

function limited<Item>(items: readonly Item[], most: number): readonly Item[] | undefined {
  return items.length > most ? undefined : items;
}
