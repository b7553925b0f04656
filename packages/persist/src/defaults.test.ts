import { table } from 'keyfold';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { fillDisk, giveEachTestAFreshDisk, openTab, range, settle } from './testing/tabs.js';

giveEachTestAFreshDisk();

const prefs = z.object({ a: z.number(), b: z.number() }).default({ a: 0, b: 0 });
const tables = { users: table(z.object({ id: z.number(), name: z.string().optional(), prefs })) };

async function failToSave({ saving }) {
  const makeRoom = fillDisk();
  await expect(saving.flush()).rejects.toThrow(/out of space/);
  makeRoom();
}

const waitFor = (turns) => async () => {
  for (let turn = 0; turn < turns; turn++) await new Promise((resolve) => setImmediate(resolve));
};

test.each([
  ['after a failed save', failToSave],
  ...range(14, (turns) => [`${turns} turns into a save`, waitFor(turns)]),
])("an edit inside a schema's default keeps another tab's, when it is made %s", async (_, pause) => {
  const older = await openTab({ initial: { users: [{ id: 1 }] } });
  const [mine, other] = [await openTab({ tables }), await openTab({ tables })];
  older.users.update(1, { age: 36 });
  await older.saving.flush();

  mine.users.update(1, { name: 'Ada' });
  await pause(mine);
  other.users.update(1, (user) => void (user.prefs.b = 1));
  mine.users.update(1, (user) => void (user.prefs.a = 1));
  await settle(other, mine);
  expect(mine.all()).toEqual([{ id: 1, name: 'Ada', prefs: { a: 1, b: 1 } }]);
});
