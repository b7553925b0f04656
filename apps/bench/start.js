// Node 20 cannot run TypeScript, so Vite runs the driver. Nothing that is timed runs in this process.
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

const { module } = await runnerImport(fileURLToPath(new URL('src/main.ts', import.meta.url)));
process.exitCode = await module.main(process.argv.slice(2));
