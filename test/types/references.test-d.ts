import { createState, createStore, table, type IndexShape, type TableDefinition, type Tables } from 'keyfold';
import { typeOf } from './same.js';

interface Post {
  id: number;
  author: string;
}
const users = table<{ id: string }>();
const posts = table<Post>().index('author', { references: 'users', inverse: 'posts', loose: true });
const misspelt = table<Post>().index('author', { references: 'user' });

typeOf(createStore({ users, posts }).getState().posts.by.author.keys()).is<readonly string[]>();
// @ts-expect-error: the table is named users
createStore({ users, misspelt });
// @ts-expect-error: likewise
createState({ users, misspelt });
// @ts-expect-error: the target was left out
createStore({ posts });
// @ts-expect-error: not a name
table<Post>().index('author', { references: 'users', inverse: true });

// A name that the compiler does not know is left to be checked at run time.
declare const name: string;
declare const either: 'users' | 'admins';
createStore({ users, posts: table<Post>().index('author', { references: name }) });
createStore({ users, posts: table<Post>().index('author', { references: either }) });
createStore({ [name]: users, posts });
createStore({ 1: users, posts: table<Post>().index('author', { references: '1' }) });

export const ofAny = <T extends Tables>(tables: T) => createStore(tables);
export const withPosts = <T extends Tables>(tables: T) => createState({ ...tables, posts });
export const ofOne = <Definition extends Tables[string]>(one: Definition) => createStore({ one });
export const ofEntity = <Entity extends { id: string }>() => createStore({ users: table<Entity>(), posts });
export const referring = <Target extends string>(references: Target) =>
  createStore({ users, posts: table<Post>().index('author', { references }) });
typeOf(ofAny({ users }).tables.users.ids()).is<readonly string[]>();

// Annotations and type arguments need not mention relations.
export const annotated: TableDefinition<Post, number, { author: IndexShape<string, false, false> }> = posts;
table<Post>().index<'by', 'author', false, true>('by', { key: 'author', sorted: true, references: 'users' });
createStore<{ users: typeof users; posts: typeof posts }>({ users, posts });
