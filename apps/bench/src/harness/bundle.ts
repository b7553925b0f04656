import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin, type Rolldown } from 'vite';
import { entryPoints } from '../../../../scripts/entry-points.js';
import { BENCH, OUTPUT, REPOSITORY } from './paths.js';

/** How to bundle. Imports that match `external` are left out. */
export interface BundleOptions {
  readonly minify?: boolean;
  readonly external?: RegExp;
}

/** Resolves `keyfold` as an application's bundler would: through the package's `exports`, to the built files. */
const builtKeyfold: Plugin = {
  name: 'built-keyfold',
  enforce: 'pre',
  resolveId(source) {
    const entry = entryPoints.find(({ name }) => name === source);
    if (!entry) return null;
    const file = join(REPOSITORY, entry.files.module);
    if (existsSync(file)) return this.resolve(file);
    throw new Error(`${source} is not built. Run "npm run build" in the repository's root.`);
  },
};

/**
 * Bundles a module and its imports for production. Code for Node goes through this too, because libraries
 * test `process.env.NODE_ENV` on hot paths, which is slow in Node and costs nothing in a shipped application.
 */
export async function bundle(entry: URL, { minify = false, external }: BundleOptions = {}): Promise<string> {
  process.env.NODE_ENV = 'production';
  const result = await build({
    configFile: false,
    root: BENCH,
    logLevel: 'error',
    plugins: [builtKeyfold],
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      write: false,
      minify,
      target: 'es2022',
      modulePreload: false,
      rolldownOptions: {
        input: fileURLToPath(entry),
        external: (source) => isBuiltin(source) || (external?.test(source) ?? false),
        preserveEntrySignatures: 'strict',
        output: { codeSplitting: false },
      },
    },
  });
  return (result as Rolldown.RolldownOutput).output[0].code;
}

const files = new Map<string, Promise<string>>();

/** Bundles a module into the output folder, once per run, and gives the file's path. */
export function bundleToFile(entry: URL): Promise<string> {
  const file = files.get(entry.href) ?? writeBundle(entry);
  files.set(entry.href, file);
  return file;
}

async function writeBundle(entry: URL): Promise<string> {
  const name = relative(join(BENCH, 'src'), fileURLToPath(entry)).replace(/[\\/]/g, '-');
  const file = join(OUTPUT, name.replace(/\.tsx?$/, '.js'));
  await mkdir(OUTPUT, { recursive: true });
  await writeFile(file, await bundle(entry));
  return file;
}
