// The tables that the model tests run on. They are plain data, so that Keyfold and the model each read them
// in their own way.
import { ignoreCase, table, type Tables } from 'keyfold';

// Generated programs know their tables only at run time, and must drive Keyfold and the model alike.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Loose = any;
export type Entity = Readonly<Record<string, Loose>>;
export type OnDelete = 'restrict' | 'cascade' | 'unset';

export interface IndexDeclaration {
  readonly unique?: boolean;
  readonly key: string | string[] | ((entity: Entity) => unknown);
  readonly each?: boolean;
  readonly where?: (entity: Entity) => unknown;
  readonly sorted?: boolean;
  readonly orderBy?: string[];
  readonly normalize?: (text: string) => string;
  readonly collator?: Intl.Collator;
  readonly measures?: string[];
  readonly references?: string;
  readonly onDelete?: OnDelete;
}

export interface TableDeclaration {
  readonly id: string | string[];
  readonly indexes: Readonly<Record<string, IndexDeclaration>>;
}

export type Schema = Readonly<Record<string, TableDeclaration>>;

/** The `onDelete` of each reference. `member` is part of an id, and so cannot be unset. */
export interface Rules {
  readonly parent: OnDelete;
  readonly team: OnDelete;
  readonly friends: OnDelete;
  readonly member: 'restrict' | 'cascade';
  readonly assignee: OnDelete;
  readonly watchers: OnDelete;
}

// It ties 'a' with 'A', which leaves those to the fallback on code units.
const collator = new Intl.Collator('en', { sensitivity: 'base', numeric: true });

export function schemaWith(rules: Rules): Schema {
  return {
    teams: {
      id: 'id',
      indexes: {
        code: { unique: true, key: 'code', sorted: true },
        parent: { key: 'parent', references: 'teams', onDelete: rules.parent },
      },
    },
    users: {
      id: 'id',
      indexes: {
        email: { unique: true, key: 'email', normalize: ignoreCase },
        seat: { unique: true, key: ['room', 'desk'], sorted: true },
        alias: { unique: true, key: 'aliases', each: true },
        team: {
          key: 'team',
          orderBy: ['-score', 'name'],
          measures: ['score'],
          references: 'teams',
          onDelete: rules.team,
        },
        friend: { key: 'friends', each: true, references: 'users', onDelete: rules.friends },
        tag: { key: 'tags', each: true, sorted: true, orderBy: ['score'], measures: ['score'] },
        score: { key: 'score', sorted: true, measures: ['desk', 'score'] },
        name: { key: 'name', sorted: true, collator, orderBy: ['-room'] },
        path: {
          key: (user) => [user.room, user.name, user.desk].slice(0, (user.desk ?? 0) % 4),
          where: (user) => user.active,
          sorted: true,
          normalize: ignoreCase,
          measures: ['score'],
        },
        active: { key: 'active' },
      },
    },
    members: {
      id: ['team', 'user'],
      indexes: {
        team: { key: 'team', references: 'teams', onDelete: rules.member },
        user: { key: 'user', sorted: true, references: 'users', onDelete: 'cascade' },
      },
    },
    tasks: {
      id: 'id',
      indexes: {
        assignee: { key: ['team', 'user'], sorted: true, references: 'members', onDelete: rules.assignee },
        watcher: { key: 'watchers', each: true, sorted: true, references: 'users', onDelete: rules.watchers },
      },
    },
  };
}

/** A schema as Keyfold takes it. */
export function definitionsOf(schema: Schema): Tables {
  return mapValues(schema, ({ id, indexes }) =>
    Object.entries(indexes).reduce(
      (definition: Loose, [name, { unique, ...options }]) =>
        definition[unique ? 'unique' : 'index'](name, options),
      table().id(id),
    ),
  );
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}
