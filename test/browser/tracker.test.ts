import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { axeViolations, DESKTOP, PHONE } from './explorer-server.js';
import { eventually, setUpTracker } from './tracker-page.js';

const start = setUpTracker();

/** The id that the server gives the first issue to be created. */
const NEW = 201;

async function startTwoTabs() {
  const tracker = await start();
  const second = await tracker.open();
  await second.shows('Up to date');
  const bothShow = (progress: string) => Promise.all([tracker.first.shows(progress), second.shows(progress)]);
  return { ...tracker, second, bothShow };
}

/** Everything in the origin's databases, as text. */
const onDisk = (page: Page) =>
  page.evaluate(async () => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const records = [];
    for (const name of ['tracker', 'tracker-outbox']) {
      const database = await result(indexedDB.open(name));
      for (const store of database.objectStoreNames)
        records.push(await result(database.transaction(store).objectStore(store).getAll()));
      database.close();
    }
    return JSON.stringify(records);
  });

describe('with two tabs', () => {
  test('edits made offline survive a reload, and reach the server once each on reconnecting', async () => {
    const { first, second, bothShow, onServer, sent } = await startTwoTabs();
    await first.flip('offline');
    await bothShow('Offline');
    await first.create('Draft');
    await first.comment('Written offline');
    await second.link('Draft').click();
    await bothShow('Offline · 2 to send');

    // The reload does not wait for this edit to be stored.
    await second.retitle('Final');
    await Promise.all([first.page.reload(), second.page.reload()]);
    await bothShow('Offline · 3 to send');
    for (const tab of [first, second]) {
      expect(await tab.field('Title').inputValue()).toBe('Final');
      expect(await tab.comments()).toEqual(['Written offline']);
      expect(await tab.marks.count()).toBe(2);
    }
    expect(sent).toEqual([]);

    await second.flip('offline');
    await bothShow('Up to date');
    expect(sent).toHaveLength(3);
    expect(await onServer(NEW)).toMatchObject({
      title: 'Final',
      revision: 3,
      comments: [{ text: 'Written offline' }],
    });
    for (const tab of [first, second]) {
      await tab.page.waitForURL(`**/issues/${NEW}`);
      expect(await tab.field('Title').inputValue()).toBe('Final');
      expect(await tab.comments()).toEqual(['Written offline']);
      expect(await tab.marks.count()).toBe(0);
    }
  });

  test.each(['before', 'after'])(
    'closing the sending tab %s the server hears of it loses nothing',
    async (when) => {
      const { first, second, bothShow, intercept, onServer, sent } = await startTwoTabs();
      const { caught } = await intercept('mutations');
      await first.create('Handed over');
      await first.comment('Queued behind');
      const route = await caught;
      await bothShow('2 to send');
      if (when === 'after') await route.fetch();
      const sender = route.request().frame().page();
      await sender.close();

      const survivor = sender === first.page ? second : first;
      await survivor.shows('Up to date');
      expect(sent).toEqual([sent[0], sent[0], expect.any(String)]);
      expect(await onServer(NEW)).toMatchObject({
        title: 'Handed over',
        comments: [{ text: 'Queued behind' }],
      });
      expect(await onServer(NEW + 1)).toBeUndefined();
      await survivor.link('List').click();
      await survivor.page.getByRole('heading', { name: '201 issues' }).waitFor();
    },
  );

  test('an echo before the answer shows one issue, keeps later edits, and leaves undo right', async () => {
    const { first, second, bothShow, intercept, onServer } = await startTwoTabs();
    const { caught } = await intercept('mutations');
    await first.create('Echoed');
    await first.retitle('Edited meanwhile');
    await first.comment('Said meanwhile');
    await first.field('New comment').fill('Half typed');
    const route = await caught;
    const response = await route.fetch();

    await eventually(() => onDisk(second.page)).toContain(`"id":${NEW}`);
    await second.page.getByRole('heading', { name: '201 issues' }).waitFor();
    expect((await second.titles())[0]).toBe('Edited meanwhile');
    expect(await first.field('Title').inputValue()).toBe('Edited meanwhile');
    expect(await first.comments()).toEqual(['Said meanwhile']);
    expect(await first.marks.count()).toBe(2);

    await route.fulfill({ response });
    await bothShow('Up to date');
    await first.page.waitForURL(`**/issues/${NEW}`);
    expect(await first.field('New comment').inputValue()).toBe('Half typed');
    expect(await onServer(NEW)).toMatchObject({
      title: 'Edited meanwhile',
      comments: [{ text: 'Said meanwhile' }],
    });

    await first.button('Undo').click();
    await eventually(() => onServer(NEW)).toMatchObject({ title: 'Edited meanwhile', comments: [] });
    await first.button('Undo').click();
    await eventually(() => onServer(NEW)).toMatchObject({ title: 'Echoed' });
    await second.link('Echoed').waitFor();
    await first.button('Undo').click();
    await eventually(() => onServer(NEW)).toBeUndefined();
    await second.page.getByRole('heading', { name: '200 issues' }).waitFor();

    for (let step = 0; step < 3; step++) await first.button('Redo').click();
    await eventually(() => onServer(NEW + 1)).toMatchObject({
      title: 'Edited meanwhile',
      comments: [{ text: 'Said meanwhile' }],
    });
    await bothShow('Up to date');
    await second.page.getByRole('heading', { name: '201 issues' }).waitFor();
  });

  test('a mutation whose answer is lost is sent again with its key, and applied once', async () => {
    const { first, second, bothShow, intercept, onServer, sent } = await startTwoTabs();
    const { caught } = await intercept('mutations');
    await first.create('Unanswered');
    await first.comment('Only once');
    const route = await caught;
    await route.fetch();
    await route.abort('connectionreset');

    await bothShow('Up to date');
    expect(sent).toEqual([sent[0], sent[0], expect.any(String)]);
    expect(await onServer(NEW)).toMatchObject({ revision: 2, comments: [{ text: 'Only once' }] });
    expect(await onServer(NEW + 1)).toBeUndefined();
    await second.page.getByRole('heading', { name: '201 issues' }).waitFor();
    expect(await first.comments()).toEqual(['Only once']);
  });

  test('a refusal takes its dependants with it, says so, and spares the rest', async () => {
    const { first, second, bothShow, intercept, onServer, sent } = await startTwoTabs();
    const { caught } = await intercept('mutations');
    await second.create('Doomed');
    await second.comment('On the doomed');
    await second.retitle('Still doomed');
    await first.page.locator('a[href="/issues/200"]').click();
    await first.retitle('Spared');
    await bothShow('4 to send');
    const route = await caught;
    await route.continue({ headers: { ...route.request().headers(), 'x-refuse': 'true' } });

    await bothShow('Up to date');
    expect(sent).toHaveLength(2);
    expect(await onServer(NEW)).toBeUndefined();
    expect(await onServer(200)).toMatchObject({ title: 'Spared' });
    await second.page.getByText('No such issue').waitFor();
    await eventually(() => second.page.getByRole('alert').locator('p').allTextContents()).toEqual([
      expect.stringContaining('Could not create “Doomed”. The Refuse switch is on.'),
      expect.stringContaining('Could not comment on “Doomed”.'),
      expect.stringContaining('Could not edit “Doomed”.'),
    ]);
    expect(await second.button('Undo').isDisabled()).toBe(true);
  });

  test('logout with requests under way leaves nothing in any tab or on disk, and the next user starts clean', async () => {
    const { first, second, bothShow, intercept, onServer, sent } = await startTwoTabs();
    const held = [await intercept('mutations'), await intercept('issues/200')];
    await first.create('Private');
    await first.comment('Never sent');
    await second.page.locator('a[href="/issues/200"]').click();
    const routes = await Promise.all(held.map(({ caught }) => caught));
    const responses = await Promise.all(routes.map((route) => route.fetch()));
    await bothShow('2 to send');

    await first.button('Log out').click();
    await Promise.all(routes.map((route, position) => route.fulfill({ response: responses[position] })));
    for (const tab of [first, second]) await tab.button('dev-02').waitFor();
    await eventually(() => onDisk(first.page)).not.toMatch(/token|dev-|Private|Never sent/);
    await first.page.reload();
    await first.button('dev-02').waitFor();
    expect(await onDisk(first.page)).not.toMatch(/token|dev-|Private|Never sent/);

    await second.button('dev-02').click();
    await bothShow('Up to date');
    expect(await second.button('Undo').isDisabled()).toBe(true);
    await second.comment('From the next user');
    await bothShow('Up to date');
    expect(sent).toHaveLength(2);
    expect(await onServer(NEW)).toMatchObject({ comments: [] });
    expect((await onServer(200))!.comments!.at(-1)).toMatchObject({ author: { handle: 'dev-02' } });
  });

  test('what others changed meanwhile arrives on reconnecting, and merges with what is queued', async () => {
    const { first, second, bothShow, onServer, url } = await startTwoTabs();
    await first.flip('offline');
    await bothShow('Offline');
    await first.page.locator('a[href="/issues/200"]').click();
    await first.retitle('Mine');
    const before = { ...(await onServer(200)), assigneeId: null };
    const changes = [
      { table: 'issues', id: 200, before: { ...before, priority: 0 }, after: { ...before, priority: 3 } },
      { table: 'issues', id: 199, before: { ...(await onServer(199)), assigneeId: null } },
    ];
    const headers = { 'idempotency-key': 'other', 'x-user': '2' };
    await fetch(`${url}api/mutations`, { method: 'POST', headers, body: JSON.stringify(changes) });
    expect(await onServer(199)).toBeUndefined();

    await first.flip('offline');
    await second.page.getByRole('heading', { name: '199 issues' }).waitFor();
    await bothShow('Up to date');
    expect(await onServer(200)).toMatchObject({ title: 'Mine', priority: 3 });
    expect(await second.page.locator('.issue').first().textContent()).toMatch(/^#200Mineurgent/);
  });
});

test('in development it has 20,000 issues, few rows in the page, filters in the URL, and the devtools', async () => {
  const { first } = await start({ development: true });
  const { page } = first;
  await page.getByRole('heading', { name: '20,000 issues' }).waitFor();
  await page.getByRole('button', { name: /keyfold/i }).waitFor();
  await page.locator('.rows').evaluate((rows) => rows.scrollTo(0, 1e7));
  await page.locator('a[href="/issues/1"]').waitFor();
  expect((await first.titles()).length).toBeLessThan(40);

  await page.getByLabel('Search').pressSequentially('SLOW billing');
  await page.getByLabel('Filter by status').selectOption('done');
  await page.getByLabel('Sort').selectOption('assignee');
  expect(new URL(page.url()).search).toBe('?q=SLOW+billing&status=done&sort=assignee');
  const titles = await first.titles();
  expect(titles.length).toBeGreaterThan(10);
  for (const title of titles) expect(title).toMatch(/^Billing is slow/);
  await page.reload();
  await eventually(first.titles).toEqual(titles);

  await page.locator('.rows').evaluate((rows) => rows.scrollTo(0, 1e7));
  await eventually(first.titles).not.toEqual(titles);
  const handles = await page.locator('.issue .person').allTextContents();
  expect(new Set(handles).size).toBeGreaterThan(1);
  expect(handles).toEqual(handles.toSorted());
});

test('dragging a card moves the counts at once, and a refusal moves them back', async () => {
  const { first } = await start({ viewport: DESKTOP });
  const column = (name: string) => first.page.getByRole('region', { name });
  const counts = async () => (await first.page.locator('h2 span').allTextContents()).map(Number);
  await first.link('Board').click();
  await column('done').waitFor();
  const [backlog, todo, doing, done] = (await counts()) as [number, number, number, number];
  expect(backlog + todo + doing + done).toBe(200);

  await first.flip('offline');
  await first.flip('refuse');
  await column('todo').locator('.number').first().dragTo(column('done'));
  await eventually(counts).toEqual([backlog, todo - 1, doing, done + 1]);
  await first.flip('offline');
  await first.page.getByText('The Refuse switch is on.').waitFor();
  await eventually(counts).toEqual([backlog, todo, doing, done]);
});

test.each([
  ['light', DESKTOP],
  ['dark', PHONE],
] as const)('in %s at %o, nothing overflows and axe finds nothing', async (colorScheme, viewport) => {
  const { first } = await start({ colorScheme, viewport });
  await first.flip('offline');
  await first.create('<b>Text</b> stays text');
  await first.comment('x'.repeat(300));
  for (const next of ['List', 'Board', 'New issue']) {
    expect(await axeViolations(first.page)).toEqual([]);
    const widths = await first.page
      .locator('html, main')
      .evaluateAll((all) => all.map((one) => one.scrollWidth));
    expect(Math.max(...widths)).toBe(viewport.width);
    await first.link(next).click();
  }
});

test('on a phone, the menus of an issue have room for their values', async () => {
  const { first } = await start({ viewport: PHONE });
  await first.create('Narrow');
  const shortfalls = await first.page.locator('.fields select').evaluateAll((menus) =>
    menus.map((menu) => {
      const given = menu.clientWidth;
      menu.style.width = 'max-content';
      return Math.max(0, menu.clientWidth - given);
    }),
  );
  expect(shortfalls).toEqual([0, 0, 0]);
});
