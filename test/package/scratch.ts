import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root } from '../testing/type-check.js';

const locked = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages;

// What npm and the test runner set for their own children would make these commands behave unlike a user's.
export const env = Object.fromEntries(
  Object.entries({ ...process.env, NO_COLOR: '1' }).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_ENV|VITEST)/.test(name),
  ),
);

/** Runs a command and gives all that it printed. It rejects with the same if the command fails. */
export function run(folder: string, command: string, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd: folder, env, maxBuffer: 2 ** 26 }, (error, out, err) =>
      error ? reject(new Error(`${command} ${args.join(' ')}\n${out}${err}`)) : resolve(out + err),
    );
  });
}

/** Packages at the versions that the project itself is tested with. */
export function asTested(...names: string[]): string[] {
  return names.map((name) => `${name}@${locked[`node_modules/${name}`].version}`);
}

/** A new application outside the checkout, with these packages installed. The caller removes it. */
export async function createApp(...packages: string[]): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'keyfold-app-'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'app', private: true, type: 'module' }));
  try {
    await run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  return folder;
}

/** An application that lasts for one test. */
export async function scratchApp(...packages: string[]): Promise<string> {
  const folder = await createApp(...packages);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
