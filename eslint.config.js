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

/** Built-ins that React Native's engine lacks, in every version or in some still in use. */
const notInHermes = {
  methods: [
    'toSorted',
    'toReversed',
    'toSpliced',
    'findLast',
    'findLastIndex',
    'isWellFormed',
    'toWellFormed',
  ],
  statics: [
    'Object.groupBy',
    'Map.groupBy',
    'Array.fromAsync',
    'Promise.withResolvers',
    'Promise.try',
    'Intl.Segmenter',
  ],
  globals: ['structuredClone', 'FinalizationRegistry', 'TextDecoder', 'Iterator'],
};
const HERMES =
  "React Native's Hermes may lack this. Use an older built-in, or look for it on globalThis first.";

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
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/components/views/*.vue.js'], rules: { 'react-hooks/rules-of-hooks': 'off' } },
  {
    files: ['packages/**'],
    ignores: tests,
    rules: {
      'no-restricted-properties': [
        'error',
        ...notInHermes.methods.map((property) => ({ property, message: HERMES })),
        ...notInHermes.statics
          .map((name) => name.split('.'))
          .map(([object, property]) => ({ object, property, message: HERMES })),
      ],
      'no-restricted-globals': ['error', ...notInHermes.globals.map((name) => ({ name, message: HERMES }))],
      'no-restricted-syntax': [
        'error',
        { selector: 'CallExpression[callee.property.name="with"][arguments.length=2]', message: HERMES },
        {
          selector: 'ImportDeclaration[source.value=/^use-sync-external-store|^@tanstack.react-/]',
          message:
            'Its required peers would be installed in every application. See react/src/use-external-store.ts.',
        },
      ],
    },
  },
  // These need IndexedDB, so they run only where all of those globals exist.
  { files: ['packages/{persist,storage}/**'], rules: { 'no-restricted-globals': 'off' } },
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
  forbidImports(['packages/ledger/**'], '/apps/', 'The ledger is the one package that touches the engine.'),
  forbidImports(['apps/**'], '/packages/', 'Apps use the public entry points.'),
  coreLayers.map((layer, depth) =>
    forbidImports(
      [`packages/core/src/${layer}/**`],
      `^(keyfold|react)|^\\.\\./(${['\\.\\.', 'index', 'extend', ...coreLayers.slice(depth + 1)].join('|')})[/.]`,
      `Imports point inward: ${coreLayers.join(' ← ')}.`,
    ),
  ),
);
