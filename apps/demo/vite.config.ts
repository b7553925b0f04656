import { defineConfig } from 'vite';
import { sourceAliases } from '../../vite.config.js';
import { worldData } from './data/plugin.js';

export default defineConfig({
  plugins: [worldData()],
  resolve: { alias: sourceAliases, dedupe: ['react', 'react-dom', 'yjs'] },
  server: { host: '127.0.0.1' },
  preview: { host: '127.0.0.1' },
  clearScreen: false,
  optimizeDeps: {
    // A dependency that Vite first meets while the page runs makes it reload the page, so all are named.
    include: [
      '@hocuspocus/provider',
      '@tanstack/virtual-core',
      'idb',
      'immer',
      'papaparse',
      'react',
      'react-dom',
      'react-dom/client',
      'valibot',
      'yjs',
    ],
  },
});
