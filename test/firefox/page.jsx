// The page that saving is tested on in Chromium, with the hooks rendered over its store.
import '../browser/persist-page.js';
import { createLoader } from 'keyfold/cache';
import { useLoad } from 'keyfold/cache/react';
import { inspect } from 'keyfold/extend';
import { createHistory } from 'keyfold/history';
import { useHistory } from 'keyfold/history/react';
import { createHooks } from 'keyfold/react';
import { memo } from 'react';
import { createRoot } from 'react-dom/client';

const { store, users } = window.app;
const { useEntity, useIds } = createHooks(store);

const Row = memo(function Row({ id }) {
  const { clicks } = useEntity('users', id);
  window.app.rendered.push(id);
  return <li id={id} onClick={() => users.update(id, (user) => user.clicks++)}>{`${id}: ${clicks}`}</li>;
});

function Page({ history, loader }) {
  const { undo, canUndo } = useHistory(history);
  const { data, status } = useLoad(loader, 100);
  return (
    <>
      <p>{data?.owner ?? status}</p>
      <button onClick={undo} disabled={!canUndo}>
        Undo
      </button>
      <ul>
        {useIds('users').map((id) => (
          <Row key={id} id={id} />
        ))}
      </ul>
    </>
  );
}

Object.assign(window.app, {
  rendered: [],
  watcherCount: inspect(store).watcherCount,
  render() {
    const loader = createLoader(store, 'accounts', { load: async ([id]) => [{ id, owner: 'Loaded' }] });
    window.app.root = createRoot(document.body.appendChild(document.createElement('main')));
    window.app.root.render(<Page history={createHistory(store)} loader={loader} />);
  },
});
