import manifest from '../package.json' with { type: 'json' };

/**
 * The manifest's entry points, each with its files by condition:
 *
 * - `module` is the ES module that bundlers take, for `import` and `require` alike.
 * - `require` is CommonJS.
 * - `node` is what Node imports. It rests on the CommonJS files, so that a process has one copy of the core.
 *
 * @type {{ name: string, files: { module: string, require: string, node: string } }[]}
 */
export const entryPoints = Object.entries(manifest.exports).flatMap(([subpath, files]) =>
  typeof files === 'string' ? [] : [{ name: `keyfold${subpath.slice(1)}`, files }],
);
