import { ingest } from 'keyfold/ingest';

const OPTIONS = { tables: { issues: { version: 'version' } } };

export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Stores what the server said, as an application would. */
export function store(tx, { table, id, entity }) {
  if (entity) ingest(tx, table, entity, OPTIONS);
  else tx[table].remove(id);
}

/** One user's data on a server that makes ids, remembers keys, and pushes each change to its `listeners`. */
export class Account {
  rows = { issues: new Map(), comments: new Map() };
  listeners = new Set();
  /** The keys that were applied, in order. */
  applied = [];
  /** Requests that could only come from a broken client. */
  faults = [];
  #answers = new Map();
  #ids = 0;

  /** Takes a mutation of one entity, and the cascade that goes with it. */
  receive({ key, changes }, refuses) {
    const text = JSON.stringify(changes);
    const earlier = this.#answers.get(key);
    if (earlier && earlier.text !== text) this.faults.push(`${key} changed between tries`);
    if (earlier) return earlier.answer;
    const answer = refuses ? { refused: 'no' } : this.#apply(changes[0]);
    if (!answer.refused) this.applied.push(key);
    this.#answers.set(key, { text, answer });
    return answer;
  }

  has(key) {
    return this.#answers.has(key);
  }

  put(table, id, entity) {
    if (entity) this.rows[table].set(id, entity);
    else this.rows[table].delete(id);
    for (const comment of table === 'issues' && !entity ? this.rows.comments.values() : []) {
      if (comment.issueId === id) this.put('comments', comment.id);
    }
    for (const listener of this.listeners) listener({ table, id, entity });
    return { table, id, entity };
  }

  #apply({ table, id, before, after }) {
    const issueId = table === 'issues' ? before?.id : after?.issueId;
    if (typeof issueId === 'string') this.faults.push(`the temporary id ${issueId} was sent`);
    if (issueId !== undefined && !this.rows.issues.has(issueId)) return { refused: 'gone' };
    if (!after) return { saved: this.put(table, id) };
    if (!before) {
      const to = ++this.#ids;
      return { ids: [{ table, from: id, to }], saved: this.put(table, to, { ...after, id: to, version: 1 }) };
    }
    const stored = this.rows[table].get(id);
    const edits = Object.entries(after).filter(([field, value]) => before[field] !== value);
    return {
      saved: this.put(table, id, { ...stored, ...Object.fromEntries(edits), version: stored.version + 1 }),
    };
  }
}
