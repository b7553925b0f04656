import { type Column, fieldsUnder, OBJECT } from '../keys/columns.js';
import type { IndexLayout, Layout } from './layout.js';

/** The table as a TypeScript module. The file's text appears in it only as plain names and string literals. */
export function definitionCode({ columns, rowNumber, id, indexes }: Layout): string {
  const fields = fieldLines([], columns);
  if (rowNumber !== undefined) {
    fields.unshift(
      '  /** Not in the file: number the rows from 1. */',
      `  ${propertyName(rowNumber)}: number;`,
    );
  }
  const isNested = id.some(({ length }) => length > 1);
  const parts = id.map((path) => (isNested ? access(path) : literal(path[0]!)));
  const idKey = `${isNested ? '(row) => ' : ''}${parts.length === 1 ? parts[0] : `[${parts.join(', ')}]`}`;
  const calls = [`.id(${idKey})`, ...indexes.map(indexCall)];
  return [
    `import { ${indexes.some(({ ignoresCase }) => ignoresCase) ? 'ignoreCase, ' : ''}table } from 'keyfold';`,
    '',
    'export interface Row {',
    ...fields,
    '}',
    '',
    `export const rows = table<Row>()\n  ${calls.join('\n  ')};`,
    '',
  ].join('\n');
}

function fieldLines(parent: readonly string[], columns: readonly Column[]): string[] {
  const indent = '  '.repeat(parent.length + 1);
  return fieldsUnder(parent, columns).map(({ path, isOptional, types }) => {
    const inner = types.includes(OBJECT) ? fieldLines(path, columns) : [];
    const members = types.map((type) =>
      type === OBJECT && inner.length > 0 ? `{\n${inner.join('\n')}\n${indent}}` : type,
    );
    return `${indent}${propertyName(path.at(-1)!)}${isOptional ? '?' : ''}: ${members.join(' | ') || 'null'};`;
  });
}

function access(path: readonly string[]): string {
  const steps = path.map((field) => (propertyName(field) === field ? field : `[${literal(field)}]`));
  return `row${steps[0]!.startsWith('[') ? '' : '.'}${steps.join('?.')}`;
}

function indexCall({ column, kind, each, ignoresCase }: IndexLayout): string {
  const key = column.path.length > 1 && `key: (row) => ${access(column.path)}`;
  const options = [key, each && 'each: true', 'sorted: true', ignoresCase && 'normalize: ignoreCase'];
  return `.${kind}(${literal(column.name)}, { ${options.filter(Boolean).join(', ')} })`;
}

function propertyName(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
}

/** Escapes whatever is invisible or reorders text, and `<` so that the code is safe inside a script element. */
function literal(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replaceAll('\n', '\\n')
    .replace(/[\p{C}\p{Zl}\p{Zp}<]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
  return `'${escaped}'`;
}
