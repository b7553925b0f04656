import { setTimeout as sleep } from 'node:timers/promises';
import { Hono } from 'hono';
import { streamSSE, type SSEStreamingApi } from 'hono/streaming';
import * as v from 'valibot';
import type { Answer } from '../src/model.js';
import { Change, createDatabase } from './database.js';
import { openJournal } from './journal.js';

const SLOW_MS = 2000;

/** The file that keeps the mutations, and the number of issues to generate. */
export type Options = { journal: string; size: number };
type Entry = { key: string; userId: number; changes: Change[] };

/** The routes under `/api`. */
export function createRoutes({ journal: path, size }: Options) {
  const database = createDatabase(size);
  const journal = openJournal<Entry>(path, { version: 1, size });
  const listeners = new Set<SSEStreamingApi>();
  // A mutation whose answer was lost comes again with the same key, and gets the same answer.
  const answers = new Map<string, Answer>();
  for (const { key, userId, changes } of journal.entries) answers.set(key, database.apply(changes, userId));

  function applyOnce(entry: Entry) {
    const earlier = answers.get(entry.key);
    if (earlier) return earlier;
    journal.append(entry);
    const answer = database.apply(entry.changes, entry.userId);
    answers.set(entry.key, answer);
    if (!('refused' in answer)) {
      const data = JSON.stringify({ issues: answer.issues, removed: answer.removed });
      for (const listener of listeners) void listener.writeSSE({ data });
    }
    return answer;
  }

  return new Hono()
    .use(async (c, next) => {
      if (c.req.header('x-slow') === 'true') await sleep(SLOW_MS);
      await next();
    })
    .get('/users', (c) => c.json(database.users))
    .get('/issues', (c) => c.json(database.page(Number(c.req.query('cursor')) || undefined)))
    .get('/issues/:id{[0-9]+}', (c) => c.json(database.details([Number(c.req.param('id'))])))
    .get('/events', (c) =>
      streamSSE(c, async (stream) => {
        listeners.add(stream);
        const closed = new Promise<void>((resolve) => stream.onAbort(resolve));
        await stream.write('retry: 1000\n\n');
        await closed;
        listeners.delete(stream);
      }),
    )
    .post('/mutations', async (c) => {
      const key = c.req.header('idempotency-key');
      const user = database.userOf(Number(c.req.header('x-user')));
      const changes = v.safeParse(v.array(Change), await c.req.json().catch(() => undefined));
      const refuse = (refused: string) => c.json({ refused }, 422);
      if (!key || !user) return refuse('A mutation needs the headers Idempotency-Key and X-User.');
      if (!changes.success) return refuse(changes.issues[0].message);
      // What was applied cannot be refused on a later try.
      if (c.req.header('x-refuse') === 'true' && !answers.has(key)) return refuse('The Refuse switch is on.');

      const answer = applyOnce({ key, userId: user.id, changes: changes.output });
      return 'refused' in answer ? refuse(answer.refused) : c.json(answer);
    });
}
