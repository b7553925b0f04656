import { ignoreAccents, ignoreCase } from 'keyfold';
import type { IndexInfo } from 'keyfold/extend';
import { quote, toSource } from '../literals/format.js';

function collatorSource(collator: Intl.Collator): string {
  const { locale, ...resolved } = collator.resolvedOptions();
  const defaults = new Map<string, unknown>(Object.entries(new Intl.Collator(locale).resolvedOptions()));
  const options = Object.entries(resolved).filter(([name, value]) => value !== defaults.get(name));
  return `new Intl.Collator(${quote(locale)}${options.length > 0 ? `, ${toSource(Object.fromEntries(options))}` : ''})`;
}

function optionSource(value: unknown): string {
  // Named by identity, since a minifier renames them.
  if (value === ignoreCase) return 'ignoreCase';
  if (value === ignoreAccents) return 'ignoreAccents';
  if (value instanceof Intl.Collator) return collatorSource(value);
  return typeof value === 'function' ? String(value).replace(/\s*\n\s*/g, ' ') : toSource(value);
}

/** The call that declares an index. A function appears as the browser has it, which may be minified. */
export function definitionOf({ name, unique, options }: IndexInfo): string {
  const declared = Object.entries(options)
    .filter(([option, value]) => value !== undefined && !(option === 'key' && value === name))
    .map(([option, value]) => `${option}: ${optionSource(value)}`);
  const rest = declared.length > 0 ? `, { ${declared.join(', ')} }` : '';
  return `.${unique ? 'unique' : 'index'}(${quote(name)}${rest})`;
}

/** What kind of index this is, in a word or two. */
export function traitsOf({ unique, options }: IndexInfo): string {
  const traits = [
    unique && 'unique',
    options.sorted && 'sorted',
    options.each && 'each',
    options.references && 'ref',
  ];
  return traits.filter(Boolean).join(', ') || 'plain';
}
