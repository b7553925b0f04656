import { getRequestListener } from '@hono/node-server';
import type { Connect, Plugin } from 'vite';
import { createRoutes, type Options } from './routes.js';

/** Serves the routes from Vite's own server, so that one process and one port carry everything. */
export function trackerApi(options: Options): Plugin {
  function mount({ middlewares }: { middlewares: Connect.Server }) {
    middlewares.use(
      '/api',
      getRequestListener(createRoutes(options).fetch, { overrideGlobalObjects: false }),
    );
  }
  return { name: 'tracker-api', configureServer: mount, configurePreviewServer: mount };
}
