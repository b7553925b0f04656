import type { Plugin } from 'vite';

/** Each compiler is loaded on first use, since every test run and the explorer read the configuration. */
function compiler(
  name: string,
  files: RegExp,
  compile: (source: string, filename: string, isServer: boolean) => Promise<string>,
): Plugin {
  return {
    name,
    enforce: 'pre',
    transform(source, file) {
      return files.test(file) ? compile(source, file, this.environment.name === 'ssr') : null;
    },
  };
}

async function babel(source: string, options: object): Promise<string> {
  // @ts-expect-error: Babel ships no types.
  const { transformSync } = await import('@babel/core');
  return transformSync(source, { configFile: false, parserOpts: { plugins: ['jsx'] }, ...options }).code;
}

/** Compiles the components of these tests as each framework's own tools would. */
export const compilers = [
  compiler('svelte', /components\/.*\.svelte$/, async (source, filename, isServer) => {
    const { compile } = await import('svelte/compiler');
    return compile(source, { filename, dev: !isServer, generate: isServer ? 'server' : 'client' }).js.code;
  }),
  compiler('solid', /\.solid\.jsx$/, (source, filename, isServer) =>
    babel(source, { filename, presets: [['solid', { generate: isServer ? 'ssr' : 'dom' }]] }),
  ),
  compiler('react-compiler', /\.compiled\.jsx$/, (source, filename) =>
    babel(source, { filename, plugins: [['react-compiler', { panicThreshold: 'all_errors' }]] }),
  ),
];
