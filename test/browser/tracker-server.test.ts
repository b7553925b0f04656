import { appendFileSync, copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createRoutes } from '../../apps/tracker/server/routes.js';

const issue = { token: 't9', createdAt: 0, title: 'New', status: 'todo', priority: 0, assigneeId: null };
const add = { table: 'issues', id: -1, after: issue };

function copyOfFixture() {
  const folder = mkdtempSync(join(tmpdir(), 'keyfold-journal-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const journal = join(folder, 'journal.jsonl');
  copyFileSync(new URL('../../apps/tracker/fixtures/journal-1.jsonl', import.meta.url), journal);
  return journal;
}

function start(journal: string, size = 3) {
  const routes = createRoutes({ journal, size });
  return {
    get: async (path: string) => (await routes.request(path)).json(),
    async post(key: string, changes: unknown, more = {}) {
      const headers = { 'idempotency-key': key, 'x-user': '1', ...more };
      return (
        await routes.request('/mutations', { method: 'POST', headers, body: JSON.stringify(changes) })
      ).json();
    },
  };
}

test('a journal of version 1 opens, over the same generated issues', async () => {
  const { get } = start(copyOfFixture());
  expect((await get('/issues/4')).issues).toMatchObject([
    { title: 'Kept', assignee: { handle: 'dev-02' }, comments: [{ text: 'Kept too', author: { id: 3 } }] },
  ]);
  expect((await get('/issues')).issues.map(({ title }: typeof issue) => title)).toMatchInlineSnapshot(`
    [
      "Kept",
      "The inbox is blank in a second tab",
      "The calendar crashes when offline",
      "The inbox is slow on phones",
    ]
  `);
});

test('a key is applied once, across a crash that tore the journal and whatever the Refuse switch says', async () => {
  const journal = copyOfFixture();
  appendFileSync(journal, '{"key":"k3","us');
  const answer = await start(journal).post('k3', [add]);
  expect(answer.ids).toEqual([{ table: 'issues', from: -1, to: 5 }]);

  const restarted = start(journal);
  expect(await restarted.post('k3', [add], { 'x-refuse': 'true' })).toEqual(answer);
  expect((await restarted.get('/issues')).issues).toHaveLength(5);
});

test('a journal for other issues is refused and left alone', () => {
  const journal = copyOfFixture();
  const text = readFileSync(journal, 'utf8');
  expect(() => start(journal, 4)).toThrow('Move it away');
  expect(readFileSync(journal, 'utf8')).toBe(text);
});

test.each([
  ['another table', { ...add, table: 'users' }],
  ['a blank title', { ...add, after: { ...issue, token: 'u', title: '' } }],
  ['an unknown assignee', { ...add, after: { ...issue, token: 'u', assigneeId: 99 } }],
  ['a token that is taken', { ...add, after: { ...issue, token: 't1' } }],
  ['an edit to an unknown issue', { ...add, id: 99, before: issue }],
  ['one token twice', { ...add, id: -2 }],
])('a mutation with %s is refused whole', async (_, change) => {
  const { get, post } = start(copyOfFixture());
  const before = await get('/issues');
  expect(await post('k3', [add, change])).toEqual({ refused: expect.any(String) });
  expect(await get('/issues')).toEqual(before);
});
