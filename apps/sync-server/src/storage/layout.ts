// The database's tables. They are a stored format: a change needs a new version and a migration.
import { randomUUID } from 'node:crypto';
import type { ClientBase } from 'pg';
import { Refusal } from '../errors.js';

const VERSION = 1;

const TABLES = `
  CREATE TABLE keyfold_layout (
    version integer NOT NULL,
    deployment uuid NOT NULL
  );
  CREATE TABLE keyfold_documents (
    id text PRIMARY KEY,
    name text,
    state bytea NOT NULL,
    revision uuid NOT NULL,
    digest text,
    saved_at timestamptz NOT NULL DEFAULT now()
  )`;

/** Creates the tables if there are none. Call it in a transaction. */
export async function createLayout(client: ClientBase): Promise<void> {
  // Instances that start together would otherwise each find no tables.
  await client.query(`SELECT pg_advisory_xact_lock(hashtext('keyfold_layout'))`);
  const { rowCount } = await client.query(
    `SELECT FROM pg_tables WHERE tablename = 'keyfold_layout' AND schemaname = ANY (current_schemas(false))`,
  );
  if (rowCount) return;
  await client.query(TABLES);
  await client.query('INSERT INTO keyfold_layout VALUES ($1, $2)', [VERSION, randomUUID()]);
}

/** Refuses tables of another version, and gives a name that only the servers of this database share. */
export async function checkLayout(client: ClientBase): Promise<string> {
  const { rows } = await client.query<{ version: number; deployment: string }>(
    `SELECT version, current_database() || ':' || deployment AS deployment FROM keyfold_layout`,
  );
  const [layout] = rows;
  if (layout?.version === VERSION) return layout.deployment;
  throw new Refusal(
    'unreadable-document',
    `The tables have layout ${layout?.version ?? 'unknown'}, and this server knows only ${VERSION}. Upgrade the server.`,
  );
}
