/**
 * Instantiates HiGHS under Deno, with no permission and no import map. This is the only file that
 * names the package; the builds for other runtimes replace it.
 */
import type { Highs, InitOptions } from "npm:highs@1.15.4";

export type { Highs, Model as HighsModel } from "npm:highs@1.15.4";

export async function instantiateHighs(): Promise<Highs> {
  const [script, wasm] = await Promise.all([
    import("npm:highs@1.15.4"),
    // @ts-ignore TypeScript does not know source-phase imports yet.
    import.source(import.meta.resolve("npm:highs@1.15.4/runtime")),
  ]).catch((cause) => {
    // Beside a package.json, Deno looks for packages in node_modules only.
    const remedy = "In a project that has a package.json, run: deno add npm:highs@1.15.4";
    throw new Error(`This problem needs HiGHS, which cannot be loaded. ${remedy}`, { cause });
  });
  const load = script.default as unknown as (options: InitOptions) => Promise<Highs>;
  // The package ignores its documented `wasmModule` option, but honours this Emscripten hook.
  const instantiateWasm = (
    imports: WebAssembly.Imports,
    done: (instance: WebAssembly.Instance) => void,
  ): void => done(new WebAssembly.Instance(wasm, imports));
  return await load({ instantiateWasm } as InitOptions);
}
