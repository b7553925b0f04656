import { createStore, table } from 'keyfold';
import { lazy } from 'react';

const store = createStore({ users: table<{ id: number; email: string }>().unique('email') });
const Devtools = lazy(() => import('keyfold/devtools').then((module) => ({ default: module.Devtools })));

export const panel = <Devtools store={store} theme="dark" />;
// @ts-expect-error: a snapshot is not a store
export const mistake = <Devtools store={store.getState()} />;
