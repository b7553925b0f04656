import { spawn } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, onTestFinished, test } from 'vitest';
import { launchChromium } from '../browser/chromium.js';
import { root } from '../testing/type-check.js';
import { asTested, env, run, scratchApp } from './scratch.js';

const VITE = 'node_modules/vite/bin/vite.js';

function serve(app, command) {
  const args = [VITE, command, '--host', '127.0.0.1', '--port', '0'];
  const server = spawn(process.execPath, args, { cwd: app, env });
  onTestFinished(() => void server.kill());
  return new Promise((resolve, reject) => {
    server.stdout.on('data', (text) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(text);
      if (address) resolve(address[0]);
    });
    server.on('exit', (code) => reject(new Error(`vite ${command} ended with code ${code}`)));
  });
}

async function expectCounterToWork(address) {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));

  await page.goto(address);
  await page.getByRole('button', { name: 'Clicks: 0' }).click();
  await page.getByRole('button', { name: 'Clicks: 1' }).waitFor();
  await page.waitForFunction(() => document.title === 'Saved');
  await page.reload();
  await page.getByRole('button', { name: 'Clicks: 1' }).waitFor();
  expect(errors).toEqual([]);
}

test.for([
  ['a tarball', () => inject('tarball')],
  ['a git URL', () => `git+${pathToFileURL(root)}`],
])('installed from %s, it works in Node without React, and under Vite with it', async ([, source]) => {
  const app = await scratchApp(source(), ...asTested('react', 'react-dom', 'vite'));
  cpSync(join(import.meta.dirname, 'app'), app, { recursive: true });
  expect(JSON.parse(await run(app, 'node', 'lookup.js'))).toEqual({
    found: 'u1',
    withCore: false,
    withHooks: true,
  });

  await expectCounterToWork(await serve(app, 'dev'));
  await run(app, 'node', VITE, 'build');
  await expectCounterToWork(await serve(app, 'preview'));
});
