// A page with one watcher and the devtools. The query string gives `users`, `placement` and `theme`.
import { connectReduxDevtools, Devtools } from 'keyfold/devtools';
import { groupBy, query } from 'keyfold/query';
import { StrictMode, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { createCompany } from '../../../packages/devtools/src/testing/company.js';

const { users = 30, ...props } = Object.fromEntries(new URLSearchParams(location.search));
const store = createCompany(Number(users));
Object.assign(window, { store, connectReduxDevtools, query, groupBy });

function Score() {
  const [score, setScore] = useState(store.getState().users.get(1)?.score);
  useEffect(() => store.watch((state) => state.users.get(1)?.score, setScore), []);
  return <h1>Score {score}</h1>;
}

createRoot(document.querySelector('main')!).render(
  <StrictMode>
    <Score />
    <Devtools store={store} {...props} />
  </StrictMode>,
);
