/** Bundles the playground and serves it on loopback: `deno task playground [port]`. */
import { readFile } from "node:fs/promises";
import { basename, extname, join } from "node:path";
import { build } from "npm:esbuild@0.28.2";
import { bundleOptions, highsWasm } from "./build/modules.ts";
import { ROOT } from "./build/targets.ts";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
  ".wasm": "application/wasm",
};
const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src data:";
/** A typed rule is compiled in the worker, and nowhere else. */
const WORKER_POLICY = "default-src 'self'; script-src 'self' 'unsafe-eval'";

function fail(message: string): never {
  console.error(message);
  Deno.exit(1);
}

const [port = "8000"] = Deno.args;
if (!/^\d+$/.test(port) || Number(port) > 65535) fail(`"${port}" is not a port from 0 to 65535.`);

const here = (name: string): string => join(ROOT, "examples/playground", name);
const entries = { main: here("main.ts"), worker: here("worker.ts"), style: here("style.css") };
const bundle = await build({ ...bundleOptions("browser", entries, here(".")), write: false });
const files = new Map<string, Uint8Array>([
  ["index.html", await readFile(here("index.html"))],
  ["highs.wasm", await readFile(await highsWasm())],
  ...bundle.outputFiles.map(({ path, contents }) => [basename(path), contents] as const),
]);

function answer(request: Request): Response {
  const name = new URL(request.url).pathname.slice(1) || "index.html";
  const file = files.get(name);
  if (!file) return new Response("Not found", { status: 404 });
  const policy = name === "worker.js" ? WORKER_POLICY : POLICY;
  const headers = { "content-type": TYPES[extname(name)], "content-security-policy": policy };
  return new Response(file as BodyInit, { headers });
}

try {
  Deno.serve({
    hostname: "127.0.0.1",
    port: Number(port),
    onListen: ({ port }) => console.log(`The playground is at http://127.0.0.1:${port}/`),
  }, answer);
} catch (error) {
  if (!(error instanceof Deno.errors.AddrInUse)) throw error;
  fail(`Port ${port} is taken. Name another, as in: deno task playground ${Number(port) + 1}`);
}
