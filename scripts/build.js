// Compiles the library, file for file, into ES modules in dist/. Bundling those is left to the application,
// which can then drop what it does not import. The other files that entry-points.js describes are made from them.
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { build } from 'rolldown';
import { entryPoints } from './entry-points.js';

const read = (file) => readFileSync(file, 'utf8');

function compile() {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const project = ['--project', 'packages/tsconfig.build.json'];
  const { status } = spawnSync(process.execPath, [compiler, ...project], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);

  for (const name of readdirSync('dist', { recursive: true })) {
    const file = join('dist', name);
    if (name.endsWith('.js') && read(file).includes('React.createElement('))
      appendFileSync(file, "import * as React from 'react';\n");
    if (name.endsWith('.d.ts')) writeFileSync(file.replace(/ts$/, 'cts'), toCommonJsTypes(read(file)));
  }
}

function toCommonJsTypes(text) {
  return text.replace(/((?:from |import\(?) ?['"]\.[^'"]*)\.js(['"])/g, '$1.cjs$2');
}

/** Svelte has no CommonJS build, and under Jest or an older Node requiring it throws. That can wait for its use. */
function deferSvelte(code) {
  return code.replace(/require\("svelte[^"]*"\)/g, 'new Proxy({}, { get: (_, name) => $&[name] })');
}

function bundleCommonJs(entries) {
  const fileOf = new Map(entries.map(({ name, files }) => [name, resolve(files.module)]));
  return build({
    input: Object.fromEntries(
      entries.map(({ files }) => [files.require.slice('./dist/'.length), files.module]),
    ),
    platform: 'node',
    // Each 'use client' is in an entry point's own file, and stays there.
    onwarn: (warning, warn) => warning.code === 'MODULE_LEVEL_DIRECTIVE' || warn(warning),
    external: (source) => !source.startsWith('.') && !isAbsolute(source) && !fileOf.has(source),
    plugins: [{ name: 'keyfold', resolveId: (source) => fileOf.get(source), renderChunk: deferSvelte }],
    output: {
      dir: 'dist',
      format: 'cjs',
      strict: true,
      entryFileNames: '[name]',
      chunkFileNames: 'shared/[name].cjs',
    },
  });
}

function wrapForNode(files, names) {
  const directive = /^['"]use client['"];\n/.exec(read(files.module))?.[0] ?? '';
  writeFileSync(
    files.node,
    `${directive}export { ${names.join(', ')} } from './${basename(files.require)}';\n`,
  );
  writeFileSync(files.node.replace(/mjs$/, 'd.mts'), `export * from './${basename(files.module)}';\n`);
}

rmSync('dist', { recursive: true, force: true });
compile();
// An entry point with no source is left for publint to report.
const entries = entryPoints.filter(({ files }) => existsSync(files.module));
const { output } = await bundleCommonJs(entries);
for (const { files } of entries.filter(({ files }) => files.node)) {
  wrapForNode(files, output.find(({ fileName }) => `./dist/${fileName}` === files.require).exports);
}
