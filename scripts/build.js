// Compiles the library, file for file, into ES modules in dist/. Bundling those is left to the application,
// which can then drop what it does not import. The other files that entry-points.js describes are made from them.
import { spawnSync } from 'node:child_process';
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';
import { entryPoints } from './entry-points.js';

/** Their peers have an ES build that does not mix with the CommonJS one, so Node cannot be given a mere wrapper. */
const IMPORTS_ITS_PEER = /\/(solid|svelte|yjs)$/;

const slashed = (path) => path.replaceAll(sep, '/');
const toCjs = (file) => file.replace(/js$/, 'cjs');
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

/** The built file that an import means, or `undefined` if it is of another package. */
function fileFor(source, importer) {
  const entry = entryPoints.find(({ name }) => name === source);
  if (entry) return resolve(entry.files.module);
  return source.startsWith('.') || isAbsolute(source) ? resolve(dirname(importer ?? '.'), source) : undefined;
}

/** Makes a `.cjs` beside each file, with what they have in common in dist/shared. */
function bundleCommonJs(files) {
  const resolveId = (source, importer) => fileFor(source, importer) ?? { id: source, external: true };
  return build({
    input: Object.fromEntries(files.map((file) => [slashed(relative('dist', toCjs(file))), file])),
    platform: 'node',
    // Each 'use client' is in an entry point's own file, and stays there.
    onwarn: (warning, warn) => warning.code === 'MODULE_LEVEL_DIRECTIVE' || warn(warning),
    plugins: [{ name: 'keyfold', resolveId, renderChunk: deferSvelte }],
    output: {
      dir: 'dist',
      format: 'cjs',
      strict: true,
      entryFileNames: '[name]',
      chunkFileNames: 'shared/[name].cjs',
    },
  });
}

/** Bundles an entry point's own folder as an ES module. Gives the other files of ours that it needs as CommonJS. */
async function bundleForNode(files) {
  const folder = resolve(dirname(files.module));
  const needed = [];
  function resolveId(source, importer) {
    const file = fileFor(source, importer);
    if (file?.startsWith(folder + sep)) return file;
    if (file) needed.push(file);
    return { id: file ? slashed(relative(folder, toCjs(file))) : source, external: true };
  }
  await build({
    input: resolve(files.module),
    platform: 'neutral',
    makeAbsoluteExternalsRelative: false,
    plugins: [{ name: 'keyfold', resolveId }],
    output: { file: files.node },
  });
  writeTypesForNode(files, files.module);
  return needed;
}

function wrapForNode(files, names) {
  const directive = /^['"]use client['"];\n/.exec(read(files.module))?.[0] ?? '';
  writeFileSync(
    files.node,
    `${directive}export { ${names.join(', ')} } from './${basename(files.require)}';\n`,
  );
  writeTypesForNode(files, files.require);
}

// The types follow the code. With two copies of them, a store made in a CommonJS file would not suit an ES module.
function writeTypesForNode(files, source) {
  writeFileSync(files.node.replace(/mjs$/, 'd.mts'), `export * from './${basename(source)}';\n`);
}

rmSync('dist', { recursive: true, force: true });
compile();

const commonJs = new Set(entryPoints.map(({ files }) => resolve(files.module)));
for (const { name, files } of entryPoints) {
  if (IMPORTS_ITS_PEER.test(name)) for (const file of await bundleForNode(files)) commonJs.add(file);
}
const { output } = await bundleCommonJs([...commonJs]);
for (const { name, files } of entryPoints) {
  const { exports } = output.find(({ fileName }) => `./dist/${fileName}` === files.require);
  if (!IMPORTS_ITS_PEER.test(name)) wrapForNode(files, exports);
}
