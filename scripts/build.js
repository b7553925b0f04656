// Compiles the library, file for file, into dist/. Bundling is left to the application, which can then
// drop what it does not import.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [compiler, '--project', 'packages/tsconfig.build.json'], {
  stdio: 'inherit',
});
process.exit(status ?? 1);
