import { QueryClientProvider } from '@tanstack/react-query';
import { lazy, StrictMode, Suspense } from 'react';
import { createRoot } from 'react-dom/client';
import { outbox, queryClient } from './glue.js';
import { notify } from './notices.js';
import { saving, store } from './store.js';
import { App } from './views/app.js';

const Devtools =
  import.meta.env.DEV &&
  lazy(async () => {
    const { Devtools } = await import('keyfold/devtools');
    return { default: () => <Devtools store={store} /> };
  });

// Waiting for what was saved keeps the login page from flashing by.
await Promise.all([saving.ready, outbox.ready]).catch((error) =>
  notify(`Nothing can be saved. ${error.message}`),
);

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <App />
    </QueryClientProvider>
    <Suspense>{Devtools && <Devtools />}</Suspense>
  </StrictMode>,
);
