import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { launch } from 'puppeteer-core';

function findFirefox() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = ['firefox-esr', 'firefox', 'firefox.exe'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.FIREFOX_PATH ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error('No Firefox is on PATH. Install one, or set FIREFOX_PATH to its executable.');
  return found;
}

/** Starts a headless Firefox. Playwright drives only its own build, so these tests use Puppeteer. */
export function launchFirefox(userDataDir?: string) {
  return launch({ browser: 'firefox', executablePath: findFirefox(), userDataDir, timeout: 120_000 });
}
