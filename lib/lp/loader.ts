/**
 * Finds HiGHS under Deno, Node and Bun, with no import map. This is the only file that names the
 * package; the builds for browsers and workerd replace it.
 */
import type { Highs, InitOptions } from "npm:highs@1.15.4";

export type { Highs, InitOptions, Model as HighsModel } from "npm:highs@1.15.4";

/** The package's script, and the way to an instance of its Wasm. */
export interface HighsParts {
  load(options: InitOptions): Promise<Highs>;
  instantiate(imports: WebAssembly.Imports): Promise<WebAssembly.Instance>;
}

const CANNOT_LOAD = "This problem needs HiGHS, which cannot be loaded.";

export async function findHighs(): Promise<HighsParts> {
  const script = await import("npm:highs@1.15.4").catch((cause) => {
    // Beside a package.json, Deno looks for packages in node_modules only.
    const remedy = "Deno" in globalThis
      ? "In a project that has a package.json, run: deno add npm:highs@1.15.4"
      : "Run: npm install highs@1.15.4";
    throw new Error(`${CANNOT_LOAD} ${remedy}`, { cause });
  });
  const load = script.default as unknown as HighsParts["load"];
  const module = "Deno" in globalThis ? await importedWasm().catch(() => undefined) : undefined;
  if (module) {
    return {
      load,
      instantiate: (imports) => Promise.resolve(new WebAssembly.Instance(module, imports)),
    };
  }
  const bytes = await readWasm(load).catch((cause) => {
    const isDenied = /^Requires read access/.test(cause.message);
    const remedy = isDenied
      ? "Run Deno with --allow-read, or use Deno 2.6 or later."
      : cause.message;
    throw new Error(`${CANNOT_LOAD} ${remedy}`, { cause });
  });
  return {
    load,
    instantiate: async (imports) => (await WebAssembly.instantiate(bytes, imports)).instance,
  };
}

/**
 * A source-phase import needs no permission. It is a syntax error before Deno 2.6, which would stop
 * the whole library from loading, so it is compiled only here.
 */
async function importedWasm(): Promise<WebAssembly.Module> {
  const importSource = new Function("url", "return import.source(url)");
  return await importSource(import.meta.resolve("npm:highs@1.15.4/runtime"));
}

/** An older Deno gives no path into a package, so the script is run until it names its Wasm's. */
async function readWasm(load: HighsParts["load"]): Promise<BufferSource> {
  let path: string | undefined;
  function locateFile(name: string, folder: string = ""): never {
    path = folder + name;
    throw new Error("The path is all that is needed.");
  }
  await load({ locateFile }).catch((error) => {
    if (path === undefined) throw error;
  });
  const { readFile } = await import("node:fs/promises");
  return await readFile(path!) as BufferSource;
}
