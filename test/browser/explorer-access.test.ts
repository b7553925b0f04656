import { expect, test } from 'vitest';
import { eventually, setUpExplorer } from './explorer-page.js';
import { axeViolations, DESKTOP, PHONE } from './explorer-server.js';

const open = setUpExplorer();

test.each([
  ['light', DESKTOP],
  ['dark', DESKTOP],
  ['light', PHONE],
  ['dark', PHONE],
] as const)('in %s at %o, nothing overflows and axe finds nothing', async (colorScheme, viewport) => {
  const { page, button, search, searchBox, submit, dialog, go } = await open('', { colorScheme, viewport });
  async function check() {
    expect(await axeViolations(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
  }

  await check();
  await go('country=CH&city=2657896');
  await button('Delete Basel').click();
  await searchBox.fill('che');
  await search.getByRole('link').first().waitFor();
  await check();
  await button('Edit country').click();
  await submit({ 'Three-letter code': 'FRA' });
  await dialog.getByText('What the store said').click();
  await check();
});

test('on a phone, cities of one name show their regions in full', async () => {
  const { search, searchBox } = await open('', { viewport: PHONE });
  await searchBox.fill('springfield');
  await search.getByText('United States · Region MO').waitFor();
  const cut = await search
    .locator('a .muted')
    .evaluateAll((all) => all.filter((place) => place.scrollWidth > place.clientWidth).length);
  expect(cut).toBe(0);
});

test('the theme follows the system until one is chosen, and the choice is kept', async () => {
  const { page, button } = await open('#view=file', { colorScheme: 'dark', prepare: async () => {} });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await button('Use the light theme').click();
  await eventually(background).not.toBe(dark);
  await page.reload();
  await button('Use the dark theme').waitFor();
  expect(await background()).not.toBe(dark);
});

test('the keyboard alone can search, browse, edit, delete and undo, and never loses its place', async () => {
  const { page, heading, cityNames } = await open();
  const focused = () =>
    page.evaluate(
      () => document.activeElement!.ariaLabel ?? (document.activeElement as HTMLElement).innerText,
    );
  async function press(...keys: string[]) {
    for (const key of keys) await page.keyboard.press(key);
  }
  async function tabTo(name: string) {
    for (let stops = 0; stops < 20 && !(await focused()).includes(name); stops++) await press('Tab');
    expect(await focused()).toContain(name);
  }

  await press('/', 'j', 'p', 'n', 'ArrowDown', 'Enter');
  await eventually(focused).toBe('Japan');

  await tabTo('Edit country');
  await press('Enter');
  await page.getByRole('dialog').waitFor();
  await press('Escape');
  await eventually(focused).toContain('Edit country');

  await tabTo('Region 01');
  await press('End', 'ArrowUp');
  expect(await focused()).toContain('Region 46');

  await tabTo('Edit the population of Yokohama');
  await press('Enter', ...'9000000', 'Enter');
  await eventually(focused).toBe('9,000,000. Edit the population of Yokohama');
  await press('Tab', 'Enter');
  await eventually(cityNames).not.toContain('Yokohama');
  await eventually(focused).toBe('Japan');
  await press('Control+z');
  await eventually(async () => (await cityNames())[0]).toBe('Yokohama');

  await press('/', ...'zurich', 'Enter');
  await eventually(focused).toBe('Zürich');
  expect(await heading()).toBe('Region ZH');
});
