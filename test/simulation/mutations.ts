// Two tabs edit, undo, redo and discard at once through one outbox, against a server that refuses,
// echoes early and loses answers.
import { table } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { ingest } from 'keyfold/ingest';
import { query } from 'keyfold/query';
import { expect } from 'vitest';
import { openTab } from '../../packages/outbox/src/testing/tabs.js';
import { seeded } from '../../packages/outbox/src/testing/world.js';
import { isRefusal } from './replica.js';

const definitions = {
  issues: table().unique('token'),
  comments: table().unique('token').index('issueId', { references: 'issues', onDelete: 'cascade' }),
};
const tick = () => new Promise(setImmediate);
const byId = (entities) => [...entities].sort((a, b) => a.id - b.id);

function write(tx, rows) {
  for (const { table, id, entity } of rows) {
    if (entity) ingest(tx, table, entity);
    else tx[table].remove(id);
  }
}

/** Live queries, each with a naive way to the same rows. */
const QUERIES = [
  [
    (state) => query(state, 'issues', { orderBy: '-title', limit: 3, with: { comments: true } }),
    ({ issues, comments }) =>
      [...issues]
        .sort((a, b) => (a.title < b.title) - (a.title > b.title))
        .slice(0, 3)
        .map((issue) => ({
          ...issue,
          comments: [...comments].filter(({ issueId }) => issueId === issue.id),
        })),
  ],
  [
    (state) => query(state, 'comments', { where: { 'issueId.body': '' } }),
    ({ issues, comments }) => [...comments].filter(({ issueId }) => issues.get(issueId).body === ''),
  ],
];

/** Gives a check that what each query's watcher last heard is right. */
function watchQueries(store) {
  const heard = QUERIES.map(([select], at) => {
    store.watch(select, (rows) => (heard[at] = rows));
    return select(store.getState());
  });
  return () =>
    expect(heard.map((rows) => rows.toArray())).toEqual(QUERIES.map(([, naive]) => naive(store.getState())));
}

/** Applies each key once and whole, and gives every add an id of its own. */
class Server {
  rows = { issues: new Map(), comments: new Map() };
  faults = [];
  #answers = new Map();
  #ids = 0;

  receive({ key, changes }, refuses) {
    if (!this.#answers.has(key)) this.#answers.set(key, refuses ? { refused: 'no' } : this.#apply(changes));
    return this.#answers.get(key);
  }

  /** A discard cannot call back what has arrived. So only what has not is discarded, and it never takes effect. */
  callsOff(key) {
    return !!this.receive({ key }, true).refused;
  }

  #apply(changes) {
    const rows = structuredClone(this.rows);
    const [ids, saved] = [[], []];
    for (const { table, id, before, after } of changes) {
      if (before && typeof id === 'string') this.faults.push(`the temporary id ${id} was sent`);
      if (before && after && !rows[table].has(id)) return { refused: 'gone' };
      const edits = Object.entries(after ?? {}).filter(([field, value]) => before?.[field] !== value);
      const to = before ? id : ++this.#ids;
      const entity = after && { ...(before && rows[table].get(id)), ...Object.fromEntries(edits), id: to };
      if (entity?.issueId) {
        entity.issueId =
          ids.find((one) => one.table === 'issues' && one.from === entity.issueId)?.to ?? entity.issueId;
        if (typeof entity.issueId === 'string') this.faults.push(`${entity.issueId} was referred to`);
        if (!rows.issues.has(entity.issueId)) return { refused: 'gone' };
      }
      if (!before && [...rows[table].values()].some(({ token }) => token === after.token))
        this.faults.push(`${after.token} was added twice`);
      if (!before) ids.push({ table, from: id, to });
      if (entity) rows[table].set(to, entity);
      else rows[table].delete(id);
      saved.push({ table, id: to, entity });
    }
    for (const { id, issueId } of rows.comments.values())
      if (!rows.issues.has(issueId)) rows.comments.delete(id);
    this.rows = rows;
    return { ids, saved };
  }
}

/** `discards` is the share of acts that discard a mutation. */
export async function simulate(run, { saved, discards }) {
  const seed = run * 7_919;
  const name = [run, saved, discards].join();
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const server = new Server();
  let count = 0;

  async function open() {
    const tab = await openTab({
      name: `queue ${name}`,
      saved: saved ? `rows ${name}` : undefined,
      definitions,
      rows: {},
      async send(mutation) {
        while (random() < 0.8) await tick();
        const { refused, ids, saved: rows } = server.receive(mutation, random() < 0.15);
        if (rows && random() < 0.5) tab.store.transact((tx) => write(tx, rows));
        while (random() < 0.8) await tick();
        if (random() < 0.1) throw new Error('lost');
        return refused ? { refused } : { ids, write: (tx) => write(tx, rows) };
      },
    });
    return {
      ...tab,
      history: createHistory(tab.store, { through: tab.outbox }),
      checkQueries: watchQueries(tab.store),
    };
  }

  function act({ store, outbox, history }) {
    const [roll, text] = [random(), `text ${count++}`];
    const id = pick(store.getState().issues.ids());
    if (roll < 0.25) return history.undo();
    if (roll < 0.4) return history.redo();
    if (roll > 1 - discards && outbox.pending.length > 0) {
      const { key } = pick(outbox.pending);
      return server.callsOff(key) && outbox.discard(key);
    }
    outbox.transact((tx) => {
      if (id === undefined || roll < 0.5)
        tx.issues.add({ id: `new ${count}`, token: text, title: text, body: '' });
      else if (roll < 0.65) tx.comments.add({ id: `new ${count}`, token: text, issueId: id, text });
      else if (roll < 0.8) tx.issues.remove(id);
      else tx.issues.update(id, { [pick(['title', 'body'])]: text });
    });
  }

  async function step() {
    for (const { outbox } of tabs) if (outbox.status === 'retrying') outbox.retry();
    for (const { checkQueries } of tabs) checkQueries();
    await tick();
  }

  const tabs = [await open(), await open()];
  for (; count < 30; await step()) {
    try {
      if (random() < 0.3) act(pick(tabs));
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }
  for (const { outbox } of [...tabs, ...tabs]) {
    let isDone = false;
    void outbox.flush().then(() => (isDone = true));
    while (!isDone) await step();
  }
  for (const { saving } of [...tabs, ...tabs]) await saving?.flush();
  expect(server.faults).toEqual([]);
  for (const { store, errors, close } of tabs) {
    expect(errors.splice(0)).toEqual([]);
    for (const [table, rows] of Object.entries(server.rows))
      expect(byId(store.getState()[table]), `${table}, run ${name}`).toEqual(byId(rows.values()));
    await close();
  }
}
