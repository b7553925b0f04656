import { table } from 'keyfold';
import { expect, test, vi } from 'vitest';
import { giveEachTestABrowser, openTab, readDisk } from './testing/tabs.js';
import { Account, seeded, store } from './testing/world.js';

giveEachTestABrowser();

const ROUND = 100;
const definitions = {
  issues: table().unique('token'),
  comments: table().index('issueId', { references: 'issues', onDelete: 'cascade', loose: true }),
};
const tick = () => new Promise(setImmediate);
const byId = (entities) => [...entities].sort((a, b) => a.id - b.id);

/** Two tabs of one browser, over a network that is slow, goes down and loses answers. */
async function simulate({ seed, mutations, pushes, saved }) {
  const random = seeded(seed);
  // The backoff must not depend on the machine, or a seed would not name one run.
  vi.spyOn(Math, 'random').mockReturnValue(0.5);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const pick = (list) => list[Math.floor(random() * list.length)];
  const seen = { offline: 0, lost: 0, echoFirst: 0, refused: 0, dependants: 0, closed: 0, logouts: 0 };
  let account = new Account();
  let isOffline = false;
  let made = [];
  let count = 0;

  async function open() {
    const inbox = [];
    const tab = await openTab({
      definitions,
      saved,
      rows: {},
      async send(mutation) {
        const server = account;
        if (isOffline) throw (seen.offline++, new Error('offline'));
        const { refused, ids, saved: row } = server.receive(mutation, random() < 0.04);
        tab.isSending = true;
        while (random() < 0.5) await tick();
        if (ids && inbox.length > 0 && random() < 0.3) seen.echoFirst += tab.hear(Infinity);
        tab.isSending = false;
        if (random() < 0.08) throw (seen.lost++, new Error('lost'));
        if (refused) return (seen.refused++, { refused });
        return { ids, write: (tx) => store(tx, row) };
      },
    });
    const listener = (push) => inbox.push(push);
    tab.hear = (most) => {
      for (const push of inbox.splice(0, most)) tab.store.transact((tx) => store(tx, push));
      return 1;
    };
    tab.connect = () => {
      if (pushes) account.listeners.add(listener);
      if (saved && !pushes) return;
      tab.store.transact((tx) =>
        Object.entries(account.rows).forEach(([name, rows]) => tx[name].setAll(rows.values())),
      );
    };
    tab.disconnect = () => {
      account.listeners.delete(listener);
      inbox.length = 0;
    };
    tab.connect();
    return tab;
  }

  function mutate(tab) {
    const { issues, comments } = tab.store.getState();
    const id = random() < 0.3 ? issues.at(-1)?.id : pick(issues.ids());
    const [roll, text] = [random(), `text ${count++}`];
    const { key, settled } = tab.outbox.transact((tx) => {
      if (id === undefined || roll < 0.2) tx.issues.add({ id: `new ${count}`, token: text, title: text });
      else if (roll < 0.4 && comments.by.issueId.get(id).size < 3)
        tx.comments.add({ id: `new ${count}`, issueId: id });
      else if (roll > 0.7 && issues.size > 25) tx.issues.remove(id);
      else tx.issues.update(id, { [pick(['title', 'body'])]: text });
    });
    const record = { key, tab };
    void settled.then((result) => (record.result = result));
    made.push(record);
  }

  async function step() {
    for (const tab of tabs) {
      if (random() < 0.5) tab.hear(1 + Math.floor(random() * 3));
      if (tab.outbox.status === 'retrying' && random() < 0.5) tab.outbox.retry();
      const tokens = tab.issues().map(({ token }) => token);
      if (new Set(tokens).size < tokens.length) throw new Error('An issue is on screen twice.');
    }
    vi.advanceTimersByTime(10);
    await tick();
  }

  async function settle() {
    isOffline = false;
    for (let pass = 0; pass < 2; pass++) {
      let isDone = false;
      void Promise.all(tabs.map(({ outbox }) => outbox.flush())).then(() => (isDone = true));
      while (!isDone) await step();
      for (const tab of tabs) tab.hear(Infinity);
      for (const tab of tabs) await tab.saving?.flush();
    }
  }

  const tabs = [await open(), await open()];
  while (count < mutations) {
    for (const end = count + ROUND; count < end; await step()) {
      if (random() < 0.15) mutate(pick(tabs));
      if (random() < 0.01) isOffline = !isOffline && random() < 0.5;
      const other = pushes && random() < 0.02 && pick([...account.rows.issues.values()]);
      if (other)
        account.put('issues', other.id, { ...other, body: `theirs ${count}`, version: other.version + 1 });
      const sending = tabs.findIndex(({ isSending }) => isSending);
      if (sending >= 0 && random() < 0.01) {
        tabs[sending].disconnect();
        tabs[sending].isClosed = true;
        await tabs[sending].close();
        tabs[sending] = await open();
        seen.closed++;
      }
    }

    if (count % (7 * ROUND) === 0) {
      for (const tab of tabs) tab.disconnect();
      for (const tab of saved ? [pick(tabs)] : tabs) tab.store.reset();
      await settle();
      expect((await readDisk()).mutations).toEqual([]);
      for (const tab of tabs) expect(tab.issues()).toEqual([]);
      account = new Account();
      for (const tab of tabs) tab.connect();
      seen.logouts++;
    } else {
      await settle();
      const applied = new Set(account.applied);
      expect([applied.size, account.faults]).toEqual([account.applied.length, []]);
      for (const { key, tab, result } of made.filter(({ tab, result }) => result || !tab.isClosed)) {
        expect(result).toBe(applied.has(key) ? 'confirmed' : 'refused');
        if (result === 'refused') expect(tab.refusals).not.toEqual([]);
      }
      for (const tab of new Set(made.map(({ tab }) => tab))) {
        const own = made
          .filter((record) => record.tab === tab && applied.has(record.key))
          .map(({ key }) => key);
        expect(account.applied.filter((key) => own.includes(key))).toEqual(own);
      }
      seen.dependants += made.filter(({ key, result }) => result === 'refused' && !account.has(key)).length;
      for (const tab of tabs) {
        for (const [name, rows] of Object.entries(account.rows)) {
          expect(byId(tab.store.getState()[name]), `${name} after ${count}`).toEqual(byId(rows.values()));
        }
      }
    }
    made = [];
  }
  return seen;
}

test.for([
  { seed: 1, mutations: 4000, pushes: true, saved: undefined },
  { seed: 2, mutations: 2000, pushes: true, saved: 'app' },
  { seed: 3, mutations: 2000, pushes: false, saved: undefined },
  { seed: 4, mutations: 2000, pushes: false, saved: 'app' },
])(
  'after $mutations mutations over every fault, each was applied once and the tabs equal the server (pushes: $pushes, persist: $saved)',
  { timeout: 600_000 },
  async (options) => {
    const { echoFirst, ...seen } = await simulate(options);
    expect(echoFirst > 0).toBe(options.pushes);
    expect(Object.keys(seen).filter((fault) => seen[fault] === 0)).toEqual([]);
  },
);
