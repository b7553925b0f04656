import type { Plugin } from 'vite';
import { DATA_FILE } from '../src/world/data-file.js';
import { prepareDataFile } from './prepare.js';

/** Prepares the countries and cities from their npm packages, and serves them or adds them to a build. */
export function worldData(): Plugin {
  return {
    name: 'world-data',
    configureServer(server): void {
      const body = Buffer.from(prepareDataFile());
      server.middlewares.use(`${server.config.base}${DATA_FILE}`, (_request, response) => {
        response.setHeader('Content-Type', 'application/jsonl; charset=utf-8');
        response.end(body);
      });
    },
    generateBundle(): void {
      this.emitFile({ type: 'asset', fileName: DATA_FILE, source: prepareDataFile() });
    },
  };
}
