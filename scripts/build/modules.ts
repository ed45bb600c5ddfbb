/** Bundles the source for one runtime, with esbuild. */
import { chmod, copyFile, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { build, type BuildOptions, type Plugin } from "npm:esbuild@0.28.2";
import { HIGHS, LOADER_FILE, LOADERS } from "./loaders.ts";
import { bareName, cachedFile } from "./npm.ts";
import { allEntries, BINS, type Entries, ROOT, type Runtime } from "./targets.ts";

/** Drops the branches of highs that import Node's modules, which a user's bundler would trip over. */
const NOT_NODE = ["if(ENVIRONMENT_IS_NODE)", "if(false)"] as const;
const SIBLING_URL = /(new URL\("\.\/\w+)\.ts(", import\.meta\.url\))/g;

/**
 * The options that bundle `entries` for a runtime. All modules and the chunks that they share lie in
 * one folder, so `new URL("./worker.ts", import.meta.url)` needs only its extension changed.
 */
export function bundleOptions(runtime: Runtime, entries: Entries, outdir: string): BuildOptions {
  return {
    entryPoints: entries,
    outdir,
    absWorkingDir: ROOT,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: runtime === "node" ? "node" : "browser",
    target: "es2022",
    external: ["*.wasm"],
    // Drops the branches of lib/parallel that import Node's modules.
    define: runtime === "node" ? {} : { "globalThis.process": "undefined" },
    minifySyntax: runtime !== "node",
    logLevel: "warning",
    plugins: [adapter(runtime)],
  };
}

function adapter(runtime: Runtime): Plugin {
  return {
    name: "runtime",
    setup({ onLoad, onResolve }): void {
      // A namespace keeps the cache's path out of the output's comments.
      onResolve({ filter: /^npm:/ }, ({ path }) => ({
        path: bareName(path),
        ...runtime === "node" ? { external: true } : { namespace: "npm", pluginData: path },
      }));
      onLoad({ filter: /./, namespace: "npm" }, async ({ path, pluginData }) => ({
        contents: (await readFile(await cachedFile(pluginData), "utf8")).replaceAll(...NOT_NODE),
        loader: path.endsWith(".css") ? "css" : "js",
      }));
      onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        if (path === LOADER_FILE) return { contents: LOADERS[runtime], loader: "ts" };
        const contents = (await readFile(path, "utf8")).replace(SIBLING_URL, "$1.js$2");
        return { contents, loader: "ts" };
      });
    },
  };
}

export function highsWasm(): Promise<string> {
  return cachedFile(`${HIGHS}/runtime`);
}

async function buildForBrowsers({ worker, ...exported }: Entries, outdir: string): Promise<void> {
  await build(bundleOptions("browser", exported, outdir));
  // Vite builds a worker as a classic script, which cannot have chunks.
  await build({ ...bundleOptions("browser", { worker }, outdir), splitting: false });
  // Vite's development server moves a .js entry into its cache, away from the Wasm and the worker,
  // but leaves a .jsx one where it is. package.json offers these under the condition "development".
  for (const name of Object.keys(exported)) {
    await writeFile(join(outdir, `${name}.jsx`), `export * from "./${name}.js";\n`);
  }
}

/** Writes a runtime's modules. Those for browsers and workerd bring highs with them. */
export async function buildModules(runtime: Runtime, outdir: string): Promise<void> {
  const entries = allEntries(runtime);
  if (runtime === "browser") await buildForBrowsers(entries, outdir);
  else await build(bundleOptions(runtime, entries, outdir));
  for (const name of Object.keys(entries).filter((name) => name in BINS)) {
    const file = join(outdir, `${name}.js`);
    const code = (await readFile(file, "utf8")).replace(/^#!.*\n/, "");
    await writeFile(file, `#!/usr/bin/env node\n${code}`);
    await chmod(file, 0o755);
  }
  if (runtime === "node") return;
  const wasm = await highsWasm();
  await copyFile(wasm, join(outdir, "highs.wasm"));
  await copyFile(join(dirname(wasm), "..", "LICENSE"), join(outdir, "highs.LICENSE"));
}
