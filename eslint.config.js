import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The core's folders, innermost first. Each may import only from those before it. */
const coreLayers = [
  'structures',
  'values',
  'keys',
  'definitions',
  'tables',
  'reading',
  'transactions',
  'watching',
  'store',
];

const tests = ['**/*.test.*', '**/*.test-d.*', '**/testing/**'];

function forbidImports(files, regex, message) {
  return {
    files,
    ignores: tests,
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
  };
}

export default defineConfig(
  globalIgnores(['**/dist', '**/coverage', 'test/docs/extracted']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    plugins: { 'react-hooks': reactHooks },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  forbidImports(
    ['packages/**'],
    '/apps/|/core/src/(?!structures/)',
    'Entry points build on "keyfold" and "keyfold/extend", as a user would.',
  ),
  // These two read the catalog and the indexes themselves, which are not public API.
  forbidImports(
    ['packages/{query,ingest}/**'],
    '/apps/|/core/src/store/',
    'A query or a payload needs a snapshot or a transaction, never a store.',
  ),
  forbidImports(['apps/**'], '/packages/', 'Apps use the public entry points.'),
  coreLayers.map((layer, depth) =>
    forbidImports(
      [`packages/core/src/${layer}/**`],
      `^(keyfold|react)|^\\.\\./(${['\\.\\.', 'index', 'extend', ...coreLayers.slice(depth + 1)].join('|')})[/.]`,
      `Imports point inward: ${coreLayers.join(' ← ')}.`,
    ),
  ),
);
