// @vitest-environment jsdom
import { inspect } from 'keyfold/extend';
import { query } from 'keyfold/query';
import { createComponent, render } from 'solid-js/web';
import * as svelte from 'svelte';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import * as vue from 'vue';
import { createTeams } from './store.js';
import SvelteProbe from './views/Probe.svelte';
import SvelteTeam from './views/Team.svelte';
import * as solidViews from './views/views.solid.jsx';
import * as vueViews from './views/views.vue.js';

const frameworks = {
  Vue: {
    ...vueViews,
    mount(view, props, target) {
      const app = vue.createApp(view, props);
      app.mount(target);
      return () => app.unmount();
    },
  },
  Svelte: {
    Team: SvelteTeam,
    Probe: SvelteProbe,
    mount(view, props, target) {
      const app = svelte.mount(view, { props, target });
      return () => svelte.unmount(app);
    },
  },
  Solid: {
    ...solidViews,
    mount: (view, props, target) => render(() => createComponent(view, props), target),
  },
};

/** Each framework updates within microtasks. */
const settle = () => new Promise((resolve) => setTimeout(resolve));

let store, users, complaints, unmounts;
beforeEach(() => {
  store = createTeams();
  users = store.tables.users;
  complaints = [vi.spyOn(console, 'error'), vi.spyOn(console, 'warn')];
  unmounts = [];
});

afterEach(async () => {
  for (const unmount of unmounts) unmount();
  await settle();
  expect(inspect(store).watcherCount()).toBe(0);
  expect(complaints.flatMap(({ mock }) => mock.calls)).toEqual([]);
  vi.restoreAllMocks();
});

async function show({ mount }, view, props) {
  const target = document.body.appendChild(document.createElement('div'));
  unmounts.push(mount(view, { store, ...props }, target));
  await settle();
  return target;
}

async function probe(framework, selector, props = {}) {
  const seen = { values: [] };
  const expose = (controls) => Object.assign(seen, controls);
  await show(framework, framework.Probe, {
    selector,
    expose,
    onValue: (v) => void seen.values.push(v),
    ...props,
  });
  return seen;
}

describe.each(Object.entries(frameworks))('%s', (_, framework) => {
  async function showTeam() {
    const onRender = vi.fn((name) => name);
    const page = await show(framework, framework.Team, { onRender });
    onRender.mockClear();
    const names = async () => (await settle(), [...page.querySelectorAll('li')].map((li) => li.textContent));
    return { page, names, onRender };
  }

  test('an edit renders its own row and no other', async () => {
    const { names, onRender } = await showTeam();
    expect(await names()).toEqual(['Ada', 'Bo']);
    users.update(2, { name: 'Bea' });
    users.update(1, { age: 36 });
    users.update(3, { name: 'Cyd' });
    expect([await names(), onRender.mock.calls]).toEqual([['Ada', 'Bea'], [['Bea']]]);
  });

  test('a row whose entity is removed goes without an error, and takes its watcher with it', async () => {
    const { names } = await showTeam();
    users.remove(1);
    expect([await names(), inspect(store).watcherCount()]).toEqual([['Bo'], 2]);
  });

  test("a change to the component's own state moves the selector to another key", async () => {
    const { page, names } = await showTeam();
    page.querySelector('button').click();
    expect(await names()).toEqual(['Cy']);
    users.add({ id: 4, name: 'Di', team: 'blue' });
    expect([await names(), inspect(store).isWatched('users', 1)]).toEqual([['Cy', 'Di'], false]);
  });

  test('a commit that touches nothing it read does not run the selector', async () => {
    const selector = vi.fn((state) => state.users.get(1));
    const { values } = await probe(framework, selector);
    selector.mockClear();
    users.update(2, { name: 'Bea' });
    await settle();
    expect([selector.mock.calls, values.length]).toEqual([[], 1]);
    expect(values[0]).toBe(users.get(1));
  });

  test('an equal result runs no effect, by shallow comparison or by isEqual', async () => {
    const names = (state) => state.users.toArray().map(({ name }) => name);
    const shallow = await probe(framework, names);
    const byLength = await probe(framework, names, { isEqual: (a, b) => a.length === b.length });
    for (const changes of [{ age: 36 }, { name: 'Ann' }]) {
      users.update(1, changes);
      await settle();
    }
    expect([shallow.values.length, byLength.values.length]).toEqual([2, 1]);
  });

  test('state that a selector first reads after a commit is followed, though the result was equal', async () => {
    const { values, setLocal } = await probe(framework, (state, local) => (state.users.has(4) ? local() : 0));
    users.add({ id: 4 });
    await settle();
    setLocal(7);
    await settle();
    expect(values).toEqual([0, 7]);
  });

  test('it is current straight after a change of either kind', async () => {
    const { read, setLocal } = await probe(framework, (state, local) => state.users.size + local());
    users.remove(1);
    expect(read()).toBe(2);
    setLocal(10);
    expect(read()).toBe(12);
  });

  test("a read from the store's listener does not cost the page its update", async () => {
    const { read, values } = await probe(framework, (state) => state.users.size);
    store.subscribe(() => read());
    users.remove(1);
    await settle();
    expect(values).toEqual([3, 2]);
  });

  test("an effect that writes does not come to depend on another component's state", async () => {
    const { setLocal } = await probe(framework, (state, local) => state.users.size * local());
    const onMount = vi.fn(() => void users.add({ id: users.size + 1 }));
    const { values } = await probe(framework, (state) => state.users.size, { onMount });
    setLocal(1);
    await settle();
    expect([onMount.mock.calls.length, values.at(-1)]).toEqual([1, 4]);
  });

  test("a query follows the store and the component's state, and keeps its rows while they are unchanged", async () => {
    const { values, setLocal } = await probe(framework, (state, local) =>
      query(state, 'users', { where: { team: 'red', id: { gt: local() } }, orderBy: '-name' }),
    );
    const steps = [
      () => users.update(3, { name: 'Cyd' }),
      () => users.update(1, { name: 'Zoe' }),
      () => setLocal(1),
    ];
    for (const step of steps) await settle(step());
    expect(values.map((rows) => rows.ids())).toEqual([[2, 1], [1, 2], [2]]);
  });

  test('it shows previews and optimistic writes', async () => {
    const { values } = await probe(framework, (state) => state.users.size);
    const start = store.getState();
    const steps = [
      () => store.optimistic((tx) => tx.users.clear()),
      () => store.preview(start),
      () => store.preview(null),
    ];
    for (const step of steps) await settle(step());
    expect(values).toEqual([3, 0, 3, 0]);
  });
});

test("Vue's is a read-only shallow ref, which also works in a bare effect scope", async () => {
  const { useSelector } = await import('keyfold/vue');
  const scope = vue.effectScope();
  const user = scope.run(() => useSelector(store, (state) => ({ ...state.users.get(1) })));
  unmounts.push(() => scope.stop());
  expect([vue.isRef(user), vue.isReadonly(user), vue.isShallow(user), vue.isProxy(user.value)]).toEqual([
    true,
    true,
    true,
    false,
  ]);
  users.update(1, { name: 'Ann' });
  expect(user.value.name).toBe('Ann');
  expect(() => useSelector(store, 'users')).toThrow(/a selector/);
  expect(() => useSelector(store.getState(), () => 1)).toThrow(/Expected a store/);
});
