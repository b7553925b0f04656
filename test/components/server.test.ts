import { inspect } from 'keyfold/extend';
import { createComponent, renderToString as renderSolid } from 'solid-js/web';
import { render as renderSvelte } from 'svelte/server';
import { expect, test } from 'vitest';
import { createSSRApp } from 'vue';
import { renderToString as renderVue } from 'vue/server-renderer';
import { createTeams } from './store.js';
import SvelteTeam from './views/Team.svelte';
import { Team as SolidTeam } from './views/views.solid.jsx';
import { Team as VueTeam } from './views/views.vue.js';

test.for([
  ['Vue', (props) => renderVue(createSSRApp(VueTeam, props))],
  ['Svelte', (props) => renderSvelte(SvelteTeam, { props }).body],
  ['Solid', (props) => renderSolid(() => createComponent(SolidTeam, props))],
])('%s renders the current state on a server, without subscribing', async ([, render]) => {
  const store = createTeams();
  store.tables.users.update(2, { name: 'Bea' });
  const watchersWhileRendering = [];
  const onRender = (name) => (watchersWhileRendering.push(inspect(store).watcherCount()), name);
  const html = await render({ store, onRender });
  expect(html.match(/\w+(?=<\/li>)/g)).toEqual(['Ada', 'Bea']);
  expect([...watchersWhileRendering, inspect(store).watcherCount()]).toEqual([0, 0, 0]);
});
