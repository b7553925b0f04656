import manifest from '../package.json' with { type: 'json' };

/**
 * The manifest's entry points, each with its files by condition:
 *
 * - `module` is the ES module that bundlers take, for `import` and `require` alike.
 * - `require` is CommonJS.
 * - `node` is what Node imports: a wrapper of the CommonJS file, so that a process has one copy of everything.
 *   An entry point has none if it must get the same build of its peer as the application does. It then reaches
 *   the core through the wrapper of `keyfold`.
 *
 * @type {{ name: string, files: { module: string, require: string, node?: string } }[]}
 */
export const entryPoints = Object.entries(manifest.exports).flatMap(([subpath, files]) =>
  typeof files === 'string' ? [] : [{ name: `keyfold${subpath.slice(1)}`, files }],
);
