/** Builds the npm package into dist/: modules for each runtime, and their type declarations. */
import { join, relative } from "node:path";
import { rm } from "node:fs/promises";
import { buildModules } from "./build/modules.ts";
import { exportedEntries, ROOT, RUNTIMES } from "./build/targets.ts";
import { buildTypes } from "./build/types.ts";

const dist = join(ROOT, "dist");
await rm(dist, { recursive: true, force: true });
for (const runtime of RUNTIMES) await buildModules(runtime, join(dist, runtime));
await buildTypes(Object.values(exportedEntries("node")), join(dist, "types"));
// Standard output belongs to `npm pack`, which runs this script.
console.error(`Built ${[...RUNTIMES, "types"].join(", ")} in ${relative(Deno.cwd(), dist)}`);
