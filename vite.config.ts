import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { entryPoints } from './scripts/entry-points.js';
import { compilers } from './test/components/compilers.js';

/** Resolves `keyfold` and its entry points to their source, so that tests and the explorer need no build. */
export const sourceAliases = entryPoints.map(({ name, files }) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(
    new URL(files.module.replace('dist', 'packages').replace(/js$/, 'ts'), import.meta.url),
  ),
}));

const MINUTE = 60_000;

/** Suites that need a browser, a registry or many minutes. Each has an npm script of its own. */
const slowSuites = {
  browser: 5 * MINUTE,
  firefox: 5 * MINUTE,
  package: 10 * MINUTE,
  services: 10 * MINUTE,
  soak: 60 * MINUTE,
};

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{packages,apps,test}/**/*.test.{ts,tsx}'],
          exclude: [
            '**/node_modules/**',
            ...[...Object.keys(slowSuites), 'components'].map((name) => `test/${name}/**`),
          ],
          execArgv: ['--expose-gc'],
          testTimeout: 2 * MINUTE,
        },
      },
      {
        extends: true,
        plugins: compilers,
        // Svelte and Solid have one build for browsers and another for servers, and Node would pick the second.
        resolve: { conditions: ['browser', 'development'] },
        test: {
          name: 'components',
          include: ['test/components/*.test.{ts,tsx}'],
          server: { deps: { inline: [/node_modules\/(svelte|solid-js|esm-env)\//] } },
          testTimeout: 2 * MINUTE,
        },
      },
      ...Object.entries(slowSuites).map(([name, timeout]) => ({
        extends: true as const,
        test: {
          name,
          include: [`test/${name}/**/*.test.{ts,tsx}`],
          globalSetup: name === 'package' ? ['test/package/pack.ts'] : [],
          fileParallelism: false,
          testTimeout: timeout,
          hookTimeout: timeout,
        },
      })),
    ],
  },
});
