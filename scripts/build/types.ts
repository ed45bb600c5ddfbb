/** Writes type declarations, with TypeScript's compiler. `deno check` has checked the source. */
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve } from "node:path";
import ts from "npm:typescript@5.9.3";
import { bareName } from "./npm.ts";
import { ROOT } from "./targets.ts";

/** A solver is `AsyncDisposable`, whatever the `lib` of the program that uses it. */
const PREAMBLE = '/// <reference lib="esnext.disposable" />\n';

/** Declares the entries, and the files that their declarations import. */
export async function buildTypes(entries: string[], outdir: string): Promise<void> {
  const program = ts.createProgram(entries, {
    declaration: true,
    emitDeclarationOnly: true,
    allowImportingTsExtensions: true,
    noCheck: true,
    strict: true,
    types: [],
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ESNext,
  });
  const files = new Set(entries);
  for (const file of files) {
    let text = declarationOf(program, file);
    for (const { fileName: specifier } of ts.preProcessFile(text).importedFiles) {
      const local = specifier.startsWith(".");
      if (local) files.add(resolve(dirname(file), specifier));
      const written = local ? specifier.replace(/\.ts$/, ".js") : bareName(specifier);
      text = text.replaceAll(`"${specifier}"`, `"${written}"`);
    }
    const target = join(outdir, relative(ROOT, file).replace(/\.ts$/, ".d.ts"));
    await mkdir(dirname(target), { recursive: true });
    await writeFile(target, entries.includes(file) ? PREAMBLE + text : text);
  }
}

function declarationOf(program: ts.Program, file: string): string {
  let declaration = "";
  const { diagnostics } = program.emit(
    program.getSourceFile(file),
    (_, text) => declaration = text,
  );
  if (diagnostics.length === 0) return declaration;
  const fault = ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n");
  throw new Error(`Cannot declare the types of ${relative(ROOT, file)}: ${fault}`);
}
