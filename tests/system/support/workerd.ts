/** Runs a Worker in workerd, bundled as Wrangler would, with the example's settings. */
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, stop } from "npm:esbuild@0.28.2";
import workerd from "npm:workerd@1.20261211.1";
import wrangler from "../../../examples/cloudflare/wrangler.json" with { type: "json" };
import { buildDist, ROOT, scratch, serve } from "./processes.ts";

const CONFIG = `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "main", worker = (
    modules = [
      (name = "worker.js", esModule = embed "worker.js"),
      (name = "highs.wasm", wasm = embed "highs.wasm"),
    ],
    compatibilityDate = "${wrangler.compatibility_date}",
    compatibilityFlags = ${JSON.stringify(wrangler.compatibility_flags)},
  ))],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`;

export async function serveInWorkerd(entry) {
  await buildDist();
  using folder = scratch();
  await build({
    entryPoints: [join(ROOT, entry)],
    outfile: join(folder.path, "worker.js"),
    bundle: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    external: ["*.wasm"],
  });
  await stop();
  copyFileSync(join(ROOT, "dist/workerd/highs.wasm"), join(folder.path, "highs.wasm"));
  const config = join(folder.path, "config.capnp");
  writeFileSync(config, CONFIG);
  return await serve(workerd.default, ["serve", config, "--control-fd=1"]);
}
