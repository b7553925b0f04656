import type { IndexLayout, Layout } from './layout.js';

/** The table as a TypeScript module. The file's text appears in it only as plain names and string literals. */
export function definitionCode({ columns, rowNumber, id, indexes }: Layout): string {
  const fields = columns.map(
    ({ name, isOptional, types }) =>
      `  ${propertyName(name)}${isOptional ? '?' : ''}: ${types.join(' | ') || 'null'};`,
  );
  if (rowNumber !== undefined) {
    fields.unshift(
      '  /** Not in the file: number the rows from 1. */',
      `  ${propertyName(rowNumber)}: number;`,
    );
  }
  const idKey = id.length === 1 ? literal(id[0]!) : `[${id.map(literal).join(', ')}]`;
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

function indexCall({ column, kind, each, ignoresCase }: IndexLayout): string {
  const options = [each && 'each: true', 'sorted: true', ignoresCase && 'normalize: ignoreCase'];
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
