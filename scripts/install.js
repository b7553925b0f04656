// Installs each named folder's dependencies unless they already match its lock file, so that every npm
// script works as the first command in a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
}

function isInstalled(folder) {
  const installed = packagesIn(join(folder, 'node_modules', '.package-lock.json'));
  return Object.entries(packagesIn(join(folder, 'package-lock.json'))).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

for (const folder of process.argv.slice(2)) {
  if (isInstalled(folder)) continue;
  // All of this goes to stderr, so that a script's output can be captured on its first run too.
  console.error(`Installing the dependencies of ${folder === '.' ? 'keyfold' : folder}…`);
  const { status } = spawnSync('npm ci --include=dev --no-audit --no-fund', {
    cwd: folder,
    shell: true,
    stdio: ['inherit', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}
