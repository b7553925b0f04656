import type { TableSpec } from '../definitions/table-spec.js';
import { IndexView } from './index-view.js';
import type { TableSource } from './reader.js';

/** What printers, promises and other libraries look for on any object, and expect not to find. */
const PROBES = /^([_$@]|isMobX|(then|toJSON|nodeType|tagName|hasAttribute|length|asymmetricMatch)$)/;

const refusers = new WeakMap<TableSpec, object>();

/** A table's `by`. A name that is no index is refused by its prototype, so one that is costs nothing more. */
export function indexesOf(source: TableSource): Readonly<Record<string, IndexView>> {
  const { spec } = source;
  if (!refusers.has(spec)) refusers.set(spec, refuserFor(spec));
  const views = spec.indexes.map(({ name }, position) => [name, new IndexView(source, position)]);
  return Object.freeze({ __proto__: refusers.get(spec), ...Object.fromEntries(views) });
}

function refuserFor(spec: TableSpec): object {
  const get = (plain: object, name: string | symbol): unknown =>
    typeof name === 'symbol' || name in plain || PROBES.test(name)
      ? Reflect.get(plain, name)
      : spec.indexNamed(name);
  return new Proxy({}, { get });
}
