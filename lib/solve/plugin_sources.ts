/** A function cannot be sent to a worker, so each thread makes its plugins from their sources. */
import { invalid, RatioError, shown } from "../errors.ts";
import { readList } from "../model/read.ts";
import type { Plugin } from "../plugins/plugin.ts";
import { pseudoCost } from "../plugins/pseudocost_branching.ts";
import { bisection, omegaDivision } from "../plugins/rules.ts";
import { strongBranching } from "../plugins/strong_branching.ts";
import { readOptions } from "./options.ts";

const RULES = new Map([["omega", omegaDivision], ["bisection", bisection], [
  "strong",
  strongBranching,
], ["pseudocost", pseudoCost]]);

/** Checks the `plugins` option: module URLs, and names of built-in rules. */
export function readSources(input: unknown = []): string[] {
  return Array.from(readList(input, "options.plugins"), (source, k) => {
    if (source instanceof URL) return source.href;
    if (typeof source === "string" && (RULES.has(source) || URL.canParse(source))) return source;
    throw invalid(
      `options.plugins[${k}]`,
      `expected ${[...RULES.keys()].map(shown).join(", ")} or a module's absolute URL, ` +
        `but got ${shown(source)}. ` +
        'Workers import their plugins: pass new URL("./plugin.js", import.meta.url).',
    );
  });
}

/** The checked plugins of all the sources, in their order. */
export async function pluginsFrom(sources: readonly string[]): Promise<readonly Plugin[]> {
  const lists = await Promise.all(sources.map(async (source) => {
    try {
      return RULES.get(source)?.() ?? await importPlugins(source);
    } catch (cause) {
      const message = `Cannot load the plugin ${source}: ${Object(cause).message ?? shown(cause)}`;
      throw new RatioError("plugin_error", message, { cause });
    }
  }));
  return readOptions({ plugins: lists.flat() }, { n: 0 }).plugins;
}

/** The plugins in a module's default export: one, a list, or a function that returns either. */
export async function importPlugins(url: string): Promise<Plugin[]> {
  const { default: exported } = await import(/* webpackIgnore: true */ /* @vite-ignore */ url);
  if (exported === undefined) throw new Error("it has no default export");
  return [typeof exported === "function" ? await exported() : exported].flat();
}
