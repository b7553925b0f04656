import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { sourceAliases } from '../../vite.config.js';
import { trackerApi } from './server/plugin.js';

const journal = process.env.TRACKER_JOURNAL ?? fileURLToPath(new URL('journal.jsonl', import.meta.url));

export default defineConfig({
  plugins: [trackerApi({ journal, size: Number(process.env.TRACKER_ISSUES ?? 20_000) })],
  // The aliases point `keyfold` at this repository's source. A copy of the tracker installs it instead.
  resolve: { alias: sourceAliases, dedupe: ['react', 'react-dom'] },
  // A browser saves by origin, so the tracker keeps a port to itself.
  server: { host: '127.0.0.1', port: 5180 },
  preview: { host: '127.0.0.1', port: 5180 },
  clearScreen: false,
});
