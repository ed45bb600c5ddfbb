/** What takes the place of lib/lp/loader.ts in each runtime. */
import npm from "../../package.json" with { type: "json" };
import type { Runtime } from "./targets.ts";

export const HIGHS = `npm:highs@${npm.dependencies.highs}`;

export const LOADERS: Record<Runtime, string> = {
  // The installed package finds its own Wasm.
  node: `
    export async function instantiateHighs() {
      return (await import("${HIGHS}")).default();
    }`,
  // Bundlers know this form of URL, and copy the file.
  browser: `
    export async function instantiateHighs() {
      const locateFile = () => new URL("./highs.wasm", import.meta.url).href;
      return (await import("${HIGHS}")).default({ locateFile });
    }`,
  // workerd compiles no Wasm at run time, so it comes as a module.
  workerd: `
    export async function instantiateHighs() {
      const [script, wasm] = await Promise.all([import("${HIGHS}"), import("./highs.wasm")]);
      return script.default({
        instantiateWasm: (imports, done) => done(new WebAssembly.Instance(wasm.default, imports)),
      });
    }`,
};
