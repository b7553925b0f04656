import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import manifest from './package.json' with { type: 'json' };

/** Resolves `keyfold` and its entry points to their source, so that tests and the explorer need no build. */
export const sourceAliases = Object.entries(manifest.exports)
  .filter(([, file]) => file.endsWith('.js'))
  .map(([subpath, file]) => ({
    find: new RegExp(`^keyfold${subpath.slice(1)}$`),
    replacement: fileURLToPath(
      new URL(file.replace('dist', 'packages').replace(/js$/, 'ts'), import.meta.url),
    ),
  }));

const MINUTE = 60_000;

/** Suites that need a browser, a registry or many minutes. Each has an npm script of its own. */
const slowSuites = { browser: 5 * MINUTE, package: 10 * MINUTE, services: 10 * MINUTE, soak: 60 * MINUTE };

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{packages,apps,test}/**/*.test.{ts,tsx}'],
          exclude: ['**/node_modules/**', ...Object.keys(slowSuites).map((name) => `test/${name}/**`)],
          execArgv: ['--expose-gc'],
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
