/** What takes the place of lib/lp/loader.ts in each runtime. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import npm from "../../package.json" with { type: "json" };
import { ROOT, type Runtime } from "./targets.ts";

export const HIGHS = `npm:highs@${npm.dependencies.highs}`;
export const LOADER_FILE: string = join(ROOT, "lib", "lp", "loader.ts");

export const LOADERS: Record<Runtime, string> = {
  // The bundler rewrites imports, but not this.
  node: readFileSync(LOADER_FILE, "utf8").replace(`resolve("${HIGHS}/`, 'resolve("highs/'),
  // Bundlers know this form of URL, and copy the file.
  browser: `
    export async function findHighs() {
      const url = new URL("./highs.wasm", import.meta.url);
      const [script, response] = await Promise.all([import("${HIGHS}"), fetch(url)]);
      const bytes = await response.arrayBuffer();
      if (new TextDecoder().decode(bytes.slice(1, 4)) !== "asm") {
        throw new Error(
          \`This problem needs HiGHS, but \${url} is not its Wasm. Serve highs.wasm there.\`,
        );
      }
      const instantiate = async (imports) => (await WebAssembly.instantiate(bytes, imports)).instance;
      return { load: script.default, instantiate };
    }`,
  // workerd compiles no Wasm at run time, so it comes as a module.
  workerd: `
    export async function findHighs() {
      const [script, wasm] = await Promise.all([import("${HIGHS}"), import("./highs.wasm")]);
      const instantiate = async (imports) => new WebAssembly.Instance(wasm.default, imports);
      return { load: script.default, instantiate };
    }`,
};
