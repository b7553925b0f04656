import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import * as keyfold from 'keyfold';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { AWKWARD_NAMES } from '../testing/files.js';
import { open } from '../testing/open.js';
import { definitionCode } from './code.js';

const ROOT = fileURLToPath(new URL('../../../../../', import.meta.url));

test('the definition reads as if written by hand', () => {
  const { layout } = open(
    '[{"id":1,"e-mail":"a@x.org","tags":["a"],"age":null},{"id":2,"e-mail":"b@x.org","age":3}]',
  );
  expect(definitionCode(layout)).toBe(`import { ignoreCase, table } from 'keyfold';

export interface Row {
  id: number;
  'e-mail': string;
  tags?: string[];
  age: number | null;
}

export const rows = table<Row>()
  .id('id')
  .unique('e-mail', { sorted: true, normalize: ignoreCase })
  .index('tags', { each: true, sorted: true, normalize: ignoreCase })
  .index('age', { sorted: true });
`);
});

const PLACES = JSON.stringify([
  { n: 1, about: { code: 'PE', 'also known': ['Perú'], seat: { name: 'Lima' } } },
  { n: 1, about: { code: 'TD', seat: null } },
]);

test('nested fields can be the id and have indexes, and the rows stay whole', () => {
  const { layout, table } = open(PLACES);
  expect(table.get('PE')).toEqual(JSON.parse(PLACES)[0]);
  expect(table.by['about.seat.name'].get('lima').ids()).toEqual(['PE']);
  expect(definitionCode(layout)).toContain('.id((row) => row.about?.code)');
});

const names = [
  ...AWKWARD_NAMES,
  '',
  ' ',
  '\ud800',
  '\r\0',
  ...fc.sample(fc.string({ unit: 'binary' }), { seed: 1, numRuns: 15 }),
];

/** Each name as the id, as a part of it and as an index that a row lacks; then every kind of column. */
const cases = [
  ...names.flatMap((name) => {
    const indexes = new Map([[name, 'unique']]);
    return [
      open(JSON.stringify([{ [name]: 'x' }]), { id: [name], indexes }),
      open(JSON.stringify([{ [name]: 'x', other: 1 }]), { id: ['other', name] }),
      open(JSON.stringify([{ [name]: 'x' }, {}]), { id: [], indexes }),
    ];
  }),
  open(PLACES),
  open(PLACES, { id: ['about.code', 'n'] }),
  open(
    '[{"a":1,"b":[1,"x",null],"c":{},"d":null,"e":[],"f":[{}],"g":true},{"a":"x","b":null,"c":[1],"g":null}]',
  ),
];

test('the definition compiles for any header', () => {
  const sources = new Map(
    cases.map(({ layout }, at) => [`${ROOT}definition-${at}.ts`, definitionCode(layout)]),
  );
  const { config } = ts.readConfigFile(`${ROOT}tsconfig.json`, ts.sys.readFile);
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options,
    types: [],
    noUnusedLocals: true,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => sources.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...sources.keys()], options, host);
  const errors = [...sources].flatMap(([path, code]) => {
    const file = program.getSourceFile(path)!;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ messageText }) => `${ts.flattenDiagnosticMessageText(messageText, '\n')}\n${code}`,
    );
  });
  expect(errors).toEqual([]);
});

test('the definition runs, and files the rows as the explorer does', () => {
  for (const { layout, table } of cases) {
    const compilerOptions = { module: ts.ModuleKind.CommonJS };
    const { outputText } = ts.transpileModule(definitionCode(layout), { compilerOptions });
    const exports = {};
    new Function('require', 'exports', outputText)(() => keyfold, exports);
    const { rows } = keyfold.createState({ rows: exports.rows }, { rows: table.toArray() });
    expect(rows.ids()).toEqual(table.ids());
    expect(Object.keys(rows.by)).toEqual(Object.keys(table.by));
    for (const { column } of layout.indexes)
      expect(rows.by[column.name].keys()).toEqual(table.by[column.name].keys());
  }
});
