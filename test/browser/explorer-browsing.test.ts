import type { Route } from 'playwright-core';
import { expect, test } from 'vitest';
import { eventually, setUpExplorer } from './explorer-page.js';
import { axeViolations } from './explorer-server.js';

const open = setUpExplorer();

test('a progress bar advances, in a single page load, until every country and city is there', async () => {
  const progress = new Set<number>();
  let pageLoads = 0;
  const { page, loaded, total, browser } = await open('', {
    async prepare(page) {
      page.on('request', (request) => request.isNavigationRequest() && pageLoads++);
      await page.exposeFunction('reportProgress', (value: number) => progress.add(value));
      await page.addInitScript(`new MutationObserver(() => {
        const bar = document.querySelector('.splash progress');
        if (bar) reportProgress(bar.value);
      }).observe(document, { subtree: true, childList: true, attributeFilter: ['value'] })`);
    },
  });
  await loaded();

  expect(progress.size).toBeGreaterThan(2);
  expect([...progress]).toEqual([...progress].sort((a, b) => a - b));
  expect(await total('Cities')).toBe('135,233');
  expect(await browser.getByRole('navigation', { name: 'Countries' }).getByRole('link').count()).toBe(250);
  expect(await page.getByRole('contentinfo').innerText()).toMatch(/GeoNames \(CC BY.*mledoze.*ODbL/s);
  expect(pageLoads).toBe(1);
});

test('a file can be opened while the cities load, and a failed load can be tried again', async () => {
  let download: Route | undefined;
  const { page, button, loaded, total } = await open('', {
    prepare: (page) => page.route('**/world.jsonl', (route) => void (download = route)),
  });
  await page.getByRole('progressbar').waitFor();
  expect(await axeViolations(page)).toEqual([]);
  await page.getByRole('link', { name: 'Open your own file' }).click();
  await eventually(() => page.getByRole('main').innerText()).toContain('CSV');
  await page.getByRole('link', { name: 'World cities' }).click();

  await download!.fulfill({ body: '{"version":1,"cityCount":5,"countries":[]}\n' });
  await eventually(() => page.getByRole('alert').innerText()).toContain('The download ended early.');
  expect(await axeViolations(page)).toEqual([]);

  await page.unroute('**/world.jsonl');
  await button('Try again').click();
  await loaded();
  expect(await total('Cities')).toBe('135,233');
});

test('one box finds by any key, and says which index answered and how fast', async () => {
  const { search, searchBox, heading, total, page } = await open();
  const firstAnswer = () => search.getByRole('group').first().innerText();

  for (const [text, code, title, hit] of [
    ['CH', "countries.get('CH')", 'Two-letter code', 'Switzerland'],
    ['CHE', "countries.by.cca3.get('CHE')", 'Three-letter code', 'Switzerland'],
    ['756', "countries.by.ccn3.get('756')", 'Numeric code', 'Switzerland'],
    ['SUI', "countries.by.cioc.get('SUI')", 'Olympic code', 'Switzerland'],
    ['zurich', "name: { eq: 'zurich', ignore: 'accents' }", '1 city named', 'Zürich'],
    ['springfield', "eq: 'springfield'", '21 cities named', 'Springfield'],
    ['2657896', 'cities.get(2657896)', 'City id', 'Zürich'],
    ['US IL', "{ country: 'US', region: 'IL' }", '766 cities', 'Chicago'],
    ['paris, france', "startsWith: 'france'", '1 city named', 'Paris'],
    ['< 100', 'population: { lt: 100 }', 'with a population < 100', '99'],
    ['1m+', 'population: { gte: 1000000 }', '363 cities', 'Shanghai'],
  ] as const) {
    await searchBox.fill(text);
    await eventually(firstAnswer).toContain(code);
    expect(await firstAnswer()).toContain(title);
    expect(await firstAnswer()).toMatch(/\d [µm]s/);
    expect(await search.getByRole('link').first().innerText()).toContain(hit);
  }

  await search.getByRole('link', { name: 'Show all 363' }).click();
  await eventually(heading).toBe('Cities of 1,000,000 or more');
  expect(await total('Cities')).toBe('363');

  await searchBox.fill('<b>nowhere</b>');
  await eventually(() => search.getByRole('status').innerText()).toContain(
    'Nothing is filed under “<b>nowhere</b>”',
  );
  expect(await axeViolations(page)).toEqual([]);
});

test('countries lead to regions and cities, with their totals, borders and plot', async () => {
  const { page, browser, heading, total, cityNames, go } = await open();
  const picture = () =>
    page.locator('.plot-cities').evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());

  await browser.getByRole('navigation', { name: 'Countries' }).getByRole('link', { name: 'Japan' }).click();
  await eventually(heading).toBe('Japan');
  expect([await total('Cities'), await total('People in them')]).toEqual(['1,089', '98,986,499']);
  expect((await cityNames()).slice(0, 3)).toEqual(['Tokyo', 'Yokohama', 'Osaka']);
  const japan = await picture();

  await go('country=US');
  await browser.getByRole('link', { name: 'Region IL' }).click();
  await eventually(() => total('Cities')).toBe('766');
  await eventually(picture).not.toBe(japan);

  await browser.getByRole('link', { name: 'Chicago', exact: true }).click();
  await eventually(() => page.locator('.city-card').innerText()).toMatch(/Chicago.*Rank in country\s+3\b/s);
  const marker = (await page.locator('.plot-marker').boundingBox())!;
  await page.goBack();
  await page.locator('.city-card').waitFor({ state: 'detached' });
  await page.mouse.click(marker.x + marker.width / 2, marker.y + marker.height / 2);
  await eventually(() => page.locator('#city-name').innerText()).toBe('Chicago');

  const borders = () => page.locator('.country-facts').getByRole('link').allInnerTexts();
  await go('country=CH');
  await eventually(borders).toEqual(['Austria', 'Germany', 'France', 'Italy', 'Liechtenstein']);
  await go('country=IN');
  await eventually(borders).toContain('Sri Lanka');

  await go('country=BV');
  await eventually(() => browser.innerText()).toContain('There are no cities here');
  await go('country=ZZ');
  await eventually(heading).toBe('No country has the code ZZ');
});
