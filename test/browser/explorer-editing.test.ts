import { expect, test } from 'vitest';
import { eventually, setUpExplorer } from './explorer-page.js';

const open = setUpExplorer();

test('a new population reorders its list, moves the total and renders no other row', async () => {
  const { page, setPopulation, cityNames, total } = await open('#country=JP');
  const flashed = new Set<string>();
  await page.exposeFunction('reportFlash', (name: string) => flashed.add(name));
  await page.evaluate(`{
    const { animate } = Element.prototype;
    Element.prototype.animate = function (...args) {
      if (this.matches('tr, li')) reportFlash(this.querySelector('a > span, th > a').firstChild.data);
      return animate.apply(this, args);
    };
  }`);

  await setPopulation('Yokohama', '3574444');
  await eventually(() => total('People in them')).toBe('98,986,500');
  expect(flashed).toEqual(new Set());

  await page.getByRole('switch', { name: 'Flash renders' }).check();
  await setPopulation('Osaka', '9000000');
  await eventually(async () => (await cityNames()).slice(0, 3)).toEqual(['Osaka', 'Tokyo', 'Yokohama']);
  expect(await total('People in them')).toBe('105,394,087');
  await eventually(() => flashed).toEqual(new Set(['Osaka', 'Region 32']));

  await setPopulation('Tokyo', '-5');
  await eventually(() => page.getByRole('alert').innerText()).toContain(
    'A population must be a number from 0',
  );
  expect(await total('People in them')).toBe('105,394,087');
});

test("giving a country another's code is refused with a clear message, and changes nothing", async () => {
  const { page, button, submit, dialog, saveStatus } = await open('#country=CH');
  const before = await page.locator('.scope-header').innerText();

  for (const [field, value, message] of [
    ['Two-letter code', 'de', 'Germany already has the two-letter code DE.'],
    ['Three-letter code', 'FRA', 'France already has the three-letter code FRA.'],
    ['Numeric code', '392', 'Japan already has the numeric code 392.'],
    ['Olympic code', 'ger', 'Germany already has the Olympic code GER.'],
    ['Olympic code', 'toolong', 'The Olympic code must be three letters, such as SUI, or empty.'],
    ['Borders', 'AT, QQ', 'No country has the code QQ.'],
  ] as const) {
    await button('Edit country').click();
    await submit({ Name: 'Helvetia', [field]: value });
    await eventually(() => dialog.getByRole('alert').innerText()).toBe(`${message} Nothing was changed.`);
    expect(await dialog.getByLabel(field).getAttribute('aria-invalid')).toBe('true');
    await button('Cancel').click();
  }

  expect(await page.locator('.scope-header').innerText()).toBe(before);
  expect(await saveStatus()).toBe('No edits');
  expect(await button('Undo').isDisabled()).toBe(true);
});

test('cities and countries can be added, edited and deleted, and each step undone and redone', async () => {
  const { page, button, submit, total, heading, cityNames, go, saveStatus } = await open();
  const borders = () => page.locator('.country-facts').getByRole('link').allInnerTexts();

  await button('Add country').click();
  await submit({ Name: 'Ruritania', 'Two-letter code': 'rr', 'Three-letter code': 'rur', Borders: 'che' });
  await eventually(heading).toBe('Ruritania');
  await button('Add city').click();
  await submit({ Name: 'Strelsau', Population: '500', Longitude: '9', Latitude: '47' });
  await button('Edit city').click();
  await submit({ Name: 'Zenda' });
  await eventually(cityNames).toEqual(['Zenda']);
  await button('Edit country').click();
  await submit({ 'Two-letter code': 'RX' });
  await eventually(() => page.url()).toContain('country=RX');
  await eventually(cityNames).toEqual(['Zenda']);

  await go('country=CH');
  await eventually(borders).toContain('Ruritania');
  await button('Delete Zürich').click();
  await eventually(cityNames).not.toContain('Zürich');
  await button('Undo this').click();
  await eventually(cityNames).toContain('Zürich');

  await go('country=JP');
  await eventually(heading).toBe('Japan');
  await button('Delete country').click();
  await page.getByText('Deleted Japan and its 1,089 cities.').first().waitFor();
  await eventually(() => total('Cities')).toBe('134,145');
  await page.keyboard.press('Control+z');
  await eventually(() => total('Cities')).toBe('135,234');
  await button('Redo').click();
  await eventually(() => total('Cities')).toBe('134,145');

  for (let step = 0; step < 5; step++) await button('Undo').click();
  await eventually(saveStatus).toBe('No edits');
  expect(await total('Cities')).toBe('135,233');
  expect(await button('Undo').isDisabled()).toBe(true);
});

test('edits outlast a reload, even one in mid-load, reach another tab, and can be reset', async () => {
  const first = await open('#country=JP');
  const { page, button, setPopulation, saveStatus, loaded } = first;
  const topTwo = (tab = first) => tab.cityNames().then((names) => names.slice(0, 2));
  await setPopulation('Osaka', '9000000');
  await button('Delete Tokyo').click();
  await eventually(saveStatus).toBe('2 edits saved');

  await page.reload();
  await page.getByRole('progressbar').waitFor();
  await page.reload();
  await loaded();
  expect(await topTwo()).toEqual(['Osaka', 'Yokohama']);
  expect(await button('Undo').isDisabled()).toBe(true);

  const second = await open('#country=JP', { beside: first });
  await second.button('Reset').click();
  await eventually(topTwo).toEqual(['Tokyo', 'Yokohama']);
  await second.button('Undo').click();
  await eventually(topTwo).toEqual(['Osaka', 'Yokohama']);
  await second.page.close();

  await button('Reset').click();
  await eventually(saveStatus).toBe('No edits');
  await page.reload();
  await loaded();
  expect(await first.total('People in them')).toBe('98,986,499');
});

test('without storage the explorer still works, and says that nothing is saved', async () => {
  const { page, setPopulation, cityNames, saveStatus } = await open('#country=JP', {
    prepare: (page) =>
      page.addInitScript(`indexedDB.open = () => { throw new DOMException('Denied', 'SecurityError'); }`),
  });
  await setPopulation('Osaka', '9000000');
  await eventually(async () => (await cityNames())[0]).toBe('Osaka');
  await eventually(saveStatus).toBe('Not saved');
  await page.getByRole('alert').filter({ hasText: 'a reload may lose your edits' }).waitFor();
});

test('the page takes searches and edits under the stream, which reaches neither undo nor the disk', async () => {
  const { page, button, search, searchBox, setPopulation, submit, total, saveStatus, loaded, go } =
    await open('#country=JP');
  const stream = page.getByRole('switch', { name: 'Stream' });
  await stream.check();
  await eventually(() => total('People in them')).not.toBe('98,986,499');
  await eventually(() => page.locator('.stream-rate').innerText()).toMatch(/^[1-9][\d,]+\/s$/);
  expect([await saveStatus(), await button('Undo').isDisabled()]).toEqual(['No edits', true]);

  await searchBox.pressSequentially('yokohama');
  await search.getByRole('link').first().click();
  await button('Edit city').click();
  await submit({ Name: 'Yokohama-shi' });
  await go('country=JP');
  await setPopulation('Osaka', '1');
  await button('Undo').click();
  await eventually(saveStatus).toBe('1 edit saved');

  await stream.uncheck();
  await eventually(() => total('People in them')).toBe('98,986,499');
  await stream.check();
  await eventually(() => total('People in them')).not.toBe('98,986,499');
  await page.reload();
  await loaded();
  expect(await total('People in them')).toBe('98,986,499');
  await button('Delete Yokohama-shi').waitFor();
});

test('an edit in the devtools is saved and can be undone, and time travel is neither', async () => {
  const { page, button, cityNames, saveStatus } = await open('#country=AD');
  const devtools = page.getByRole('region', { name: 'Keyfold devtools' });
  await devtools.getByRole('gridcell', { name: "'El Tarter'" }).dblclick();
  await devtools.getByRole('textbox', { name: 'Value of name' }).fill('<i>Tarter</i>');
  await page.keyboard.press('Enter');
  await eventually(cityNames).toContain('<i>Tarter</i>');
  await eventually(saveStatus).toBe('1 edit saved');

  await devtools.getByRole('tab', { name: 'Timeline' }).click();
  await devtools.getByRole('option', { name: '#1' }).click();
  await button('Travel to before').click();
  await eventually(cityNames).toContain('El Tarter');
  expect(await saveStatus()).toBe('1 edit saved');
  await button('Show the present').click();
  await eventually(cityNames).toContain('<i>Tarter</i>');

  await button('Undo').click();
  await eventually(cityNames).toContain('El Tarter');
  await eventually(saveStatus).toBe('No edits');
});

test('a row stays on the page while its population is typed, though another city overtakes it', async () => {
  const first = await open('#country=AD');
  const last = (await first.cityNames()).at(-1)!;
  await first.browser.getByRole('button', { name: `Edit the population of ${last}` }).click();

  const second = await open('#country=AD', { beside: first });
  await second.button('Add city').click();
  await second.submit({ Name: 'Nova', Population: '99999', Longitude: '1.5', Latitude: '42.5' });
  await eventually(() => first.total('Largest')).toBe('99,999');

  await first.browser.getByRole('spinbutton').fill('100000');
  await first.page.keyboard.press('Enter');
  await eventually(async () => (await first.cityNames()).slice(0, 2)).toEqual([last, 'Nova']);
});
