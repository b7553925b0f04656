import { appendFileSync, existsSync, readFileSync, truncateSync } from 'node:fs';

/** A file with one line of JSON for each entry, after a line that must equal `header`. */
export function openJournal<Entry>(path: string, header: object) {
  const append = (entry: Entry | object) => appendFileSync(path, `${JSON.stringify(entry)}\n`);
  const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  const [first, ...lines] = bytes.toString().split('\n').slice(0, -1);

  if (bytes.length === 0) append(header);
  else if (first !== JSON.stringify(header))
    throw new Error(`${path} does not begin with ${JSON.stringify(header)}. Move it away to start afresh.`);
  // A crash can leave half a line. Its mutation was never answered, so it will be sent again.
  else truncateSync(path, bytes.lastIndexOf('\n') + 1);

  return { entries: lines.map((line) => JSON.parse(line) as Entry), append };
}
