import { resolve } from 'node:path';
import ts from 'typescript';

export const root = resolve(import.meta.dirname, '../..');

/** The compiler's complaints about some files, under the project's own settings. */
export function typeErrorsIn(files: string[]): string {
  const { config } = ts.readConfigFile(`${root}/tsconfig.json`, ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, include: [], files }, ts.sys, root);
  // Applications seldom turn this on, and examples read better without it.
  const program = ts.createProgram(files, { ...options, noUncheckedIndexedAccess: false });
  const diagnostics = files.flatMap((file) => {
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  });
  return ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options));
}
