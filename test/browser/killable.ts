import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { chromiumOptions } from './chromium.js';

export async function newProfile() {
  const profile = await mkdtemp(join(tmpdir(), 'keyfold-profile-'));
  onTestFinished(() => rm(profile, { recursive: true, force: true, maxRetries: 3 }));
  return profile;
}

/** Starts Chromium in a process group of its own, so that `kill` ends all of it at once and nothing else. */
export async function startKillable(profile) {
  const { executablePath, args } = chromiumOptions();
  const flags = ['--headless', '--no-first-run', '--disable-sync', '--remote-debugging-port=0'];
  if (process.getuid?.() === 0) flags.push('--no-sandbox');
  const child = spawn(executablePath, [...args, ...flags, `--user-data-dir=${profile}`, 'about:blank'], {
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exit = once(child, 'exit');
  async function kill() {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    await exit;
  }
  onTestFinished(kill);

  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const endpoint = () => /listening on (ws:\S+)\s/.exec(log)?.[1];
  await expect.poll(endpoint, { timeout: 60_000 }).toBeDefined();
  return { context: (await chromium.connectOverCDP(endpoint())).contexts()[0], kill };
}
