import { expect, test } from 'vitest';
import { eventually, setUpExplorer } from './explorer-page.js';
import { axeViolations } from './explorer-server.js';

const open = setUpExplorer();

test('filters combine, a joined column sorts, and the address brings it all back', async () => {
  const { page, browser, button, filter, cityNames, total, loaded } = await open();
  await filter('Language').selectOption('German');
  await filter('Currency').selectOption('EUR');
  await filter('Population').fill('1m+');
  await eventually(cityNames).toEqual(['Berlin', 'Hamburg', 'Munich', 'Brussels']);
  await button('Country').click();
  await eventually(cityNames).toEqual(['Brussels', 'Berlin', 'Hamburg', 'Munich']);
  await filter('How Name is matched').selectOption('contains');
  await filter('Name').fill('Ü');
  await eventually(cityNames).toEqual(['Brussels', 'Hamburg', 'Munich']);

  const query = () => browser.getByRole('group', { name: 'Query' }).innerText();
  await eventually(query).toMatch(/'country.languages': \{ has: 'German' \}.*\d [µm]s.*examined/s);
  expect(await axeViolations(page)).toEqual([]);

  await page.reload();
  await loaded();
  expect(await cityNames()).toEqual(['Brussels', 'Hamburg', 'Munich']);
  expect(await filter('Population').inputValue()).toBe('≥ 1,000,000');
  await page.goBack();
  await eventually(() => filter('Name').inputValue()).toBe('');

  await filter('Population').fill('lots');
  await browser.getByText('Not applied').waitFor();
  await button('Clear filters').click();
  await eventually(() => total('Cities')).toBe('135,233');
});

test('groups have live totals, and open onto their cities', async () => {
  const { browser, button, cityNames, setPopulation, total, page } = await open('#atLeast=10000000');
  const groups = () => browser.getByRole('region', { name: 'Groups' }).locator('tbody tr').allInnerTexts();
  await browser.getByLabel('Group by').selectOption('World region');
  await eventually(async () => (await groups())[0]).toMatch(/^\s*Asia\s/);
  await button('Europe').click();
  await eventually(cityNames).toEqual(['Moscow']);
  await setPopulation('Moscow', '11m');
  await eventually(() => total('People in them')).toBe('11,000,000');
  await page.goBack();
  await eventually(groups).toContainEqual(expect.stringMatching(/Europe\s+11,000,000\s+1\s/));
  await button('Undo').click();
  await eventually(groups).not.toContainEqual(expect.stringContaining('11,000,000'));
});

test('the whole result scrolls, and stays live far down', async () => {
  const { page, list, button, cityNames, go } = await open(
    '#spec={"orderBy":["country.name","-population"]}',
  );
  expect((await cityNames())[0]).toBe('Kabul');
  await list.press('End');
  await eventually(() => list.locator('tbody tr').last().innerText()).toContain('Zimbabwe');
  const names = await cityNames();
  expect(names).toHaveLength(12);
  await button(`Delete ${names.at(-1)}`).click();
  await eventually(async () => (await cityNames()).at(-1)).toBe(names.at(-2));

  await go('city=2657896');
  await eventually(cityNames).toContain('Zürich');
  expect(await page.locator('tr[aria-current]').count()).toBe(1);
});

test('a bad spec says what is wrong, and one that no control can show still runs', async () => {
  const { page, button, go, heading, cityNames, total } = await open(
    '#spec={"where":{"population":{"over":5}}}',
  );
  expect(await heading()).toBe('The query in this address cannot be run');
  expect(await page.getByRole('alert').innerText()).toContain('over');
  await go('spec={"where":{"OR":[{"name":"Vaduz"},{"id":2657896}]}}');
  await eventually(cityNames).toEqual(['Zürich', 'Vaduz']);
  await button('Remove the condition on OR').click();
  await eventually(() => total('Cities')).toBe('135,233');
});

test('a bound that is no number is not named in the heading', async () => {
  const { heading } = await open('#spec={"where":{"population":{"gte":"a"}}}');
  expect(await heading()).toBe('Filtered cities');
});

test('the population editor reads amounts, closes when it is left, and starts from the present', async () => {
  const { page, browser, button, setPopulation, saveStatus, searchBox } = await open('#country=AD');
  const figure = browser.getByRole('button', { name: 'Edit the population of Encamp' });
  const editor = browser.getByRole('spinbutton');
  await setPopulation('Encamp', '2m');
  await eventually(() => figure.innerText()).toBe('2,000,000');

  await figure.click();
  await editor.fill('120.000');
  await searchBox.click();
  await eventually(() => figure.innerText()).toBe('120,000');
  for (const leave of [() => page.keyboard.press('Escape'), () => button('Cancel').click()]) {
    await figure.click();
    await editor.fill('5');
    await leave();
    await eventually(() => figure.innerText()).toBe('120,000');
  }
  await setPopulation('Encamp', '2 cats');
  await browser.getByRole('alert').waitFor();
  await searchBox.click();
  await eventually(() => figure.innerText()).toBe('120,000');
  expect(await saveStatus()).toBe('1 edit saved');

  const devtools = page.getByRole('region', { name: 'Keyfold devtools' });
  await devtools.getByRole('tab', { name: 'Timeline' }).click();
  await devtools.getByRole('option', { name: '#2' }).click();
  await button('Travel to before').click();
  await eventually(() => figure.innerText()).toBe('2,000,000');
  await figure.click();
  expect(await editor.inputValue()).toBe('120000');
  await button('Show the present').click();
  await eventually(() => figure.innerText()).toBe('120,000');
});

test('the first stops for Tab lead to the results and the devtools', async () => {
  const { page } = await open('#country=CH');
  for (const key of ['Tab', 'Tab', 'Enter', 'Tab']) await page.keyboard.press(key);
  expect(await page.locator('.world-devtools:focus-within').count()).toBe(1);
  await page.getByRole('link', { name: 'Skip to the results' }).press('Enter');
  expect(await page.locator('.scroller:focus').count()).toBe(1);
  expect(page.url()).toMatch(/#country=CH$/);
});
