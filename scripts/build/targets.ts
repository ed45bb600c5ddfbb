/** What is built for which runtime. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import deno from "../../deno.json" with { type: "json" };
import npm from "../../package.json" with { type: "json" };

export const ROOT: string = fileURLToPath(new URL("../..", import.meta.url));

export const RUNTIMES = ["node", "browser", "workerd"] as const;
export type Runtime = typeof RUNTIMES[number];

/** Source files, by the name of the module that each becomes. */
export type Entries = Record<string, string>;

/** The commands, by their names in package.json. */
export const BINS: Entries = {
  "ratiosum": "lib/cli/main.ts",
  "ratiosum-worker": "lib/bullmq/main.ts",
};

/** The exports of deno.json that package.json offers to this runtime. */
export function exportedEntries(runtime: Runtime): Entries {
  const offered: Record<string, unknown> = npm.exports;
  const entries = Object.entries(deno.exports)
    .filter(([key]) => runtime === "node" || runtime in Object(offered[key]))
    .map(([key, file]) => [key === "." ? "mod" : key.slice(2), file]);
  return existing(Object.fromEntries(entries));
}

/** The exports, and the programs that are started rather than imported. */
export function allEntries(runtime: Runtime): Entries {
  const exported = exportedEntries(runtime);
  return {
    ...exported,
    ...existing(runtime === "node" ? BINS : {}),
    ...existing(exported.parallel ? { worker: "lib/parallel/worker.ts" } : {}),
  };
}

function existing(entries: Entries): Entries {
  const located = Object.entries(entries).map(([name, file]) => [name, join(ROOT, file)]);
  return Object.fromEntries(located.filter(([, path]) => existsSync(path)));
}
