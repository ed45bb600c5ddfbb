import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build, stop } from "npm:esbuild@0.28.2";
import ts from "npm:typescript@5.9.3";
import deno from "../../../deno.json" with { type: "json" };
import npm from "../../../package.json" with { type: "json" };
import { bundleOptions } from "../../../scripts/build/modules.ts";
import { assertSolved, CHAIN, PAPER } from "../../support/http.ts";
import { buildDist, ROOT, run, scratch } from "../support/processes.ts";

/** A repository of its own that holds the checkout's files as they are now, and nothing built. */
async function freshRepository(path) {
  const listed = await run(ROOT, "git", [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of listed.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    mkdirSync(dirname(join(path, file)), { recursive: true });
    copyFileSync(join(ROOT, file), join(path, file));
  }
  const git = (...args) =>
    run(path, "git", ["-c", "user.name=test", "-c", "user.email=test@localhost", ...args]);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--message=Test");
}

/** Installs the package into an empty project, and solves with it there. */
async function assertInstallSolves(project, source) {
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  await run(project, "npm", ["install", "--no-audit", "--no-fund", source]);
  const installed = readdirSync(join(project, "node_modules")).filter((name) => name[0] !== ".");
  assertEquals(installed.sort(), ["highs", "ratiosum"]);

  copyFileSync(join(ROOT, "tests/system/support/node_user.mjs"), join(project, "user.mjs"));
  writeFileSync(join(project, "tasks.json"), JSON.stringify({ small: PAPER, large: CHAIN }));
  const output = await run(project, "node", ["user.mjs"]);
  const { small, remote, large, table, ...rest } = JSON.parse(output);
  assertSolved(small, PAPER);
  assertSolved(remote, PAPER);
  assertSolved(large, CHAIN);
  assertMatch(table, /bisection +\| 1 of 1 /);
  assertEquals(rest, { wasmBefore: 0, wasmAfter: 1, sharesErrors: true });

  writeFileSync(join(project, "paper.json"), JSON.stringify(PAPER.problem));
  const printed = await run(project, join(project, "node_modules/.bin/ratiosum"), [
    "paper.json",
    "--json",
  ]);
  assertSolved(JSON.parse(printed), PAPER);

  const worker = new Deno.Command(join(project, "node_modules/.bin/ratiosum-worker"));
  const complaint = new TextDecoder().decode((await worker.output()).stderr);
  assertStringIncludes(complaint, "npm install bullmq ioredis");
}

function typeErrors(project, source) {
  const file = join(project, "typed.ts");
  writeFileSync(file, source);
  const options = {
    strict: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
  };
  return ts.getPreEmitDiagnostics(ts.createProgram([file], options))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}

async function bundle(contents) {
  const result = await build({
    ...bundleOptions("node", {}, "unwritten"),
    entryPoints: undefined,
    stdin: { contents, resolveDir: ROOT },
    splitting: false,
    minify: true,
    metafile: true,
    write: false,
  });
  await stop();
  return result;
}

const bundled = async (contents) => (await bundle(contents)).outputFiles[0].text;

const filesOf = (target) => typeof target === "string" ? [target] : Object.values(target);

describe("the npm package", () => {
  it("solves on Node when installed from a tarball, and brings its types", async () => {
    using repository = scratch();
    using project = scratch();
    await freshRepository(repository.path);
    await run(repository.path, "npm", ["pack"]);
    await assertInstallSolves(project.path, join(repository.path, `ratiosum-${npm.version}.tgz`));

    const errors = typeErrors(
      project.path,
      `
      import { ratioProblem, type Solution } from "ratiosum";
      import { solveRemote } from "ratiosum/http";
      import { generated } from "ratiosum/lab";
      import { parseProblem } from "ratiosum/text";
      export const solution: Solution = await solveRemote("", parseProblem(""));
      ratioProblem(generated("bowl-10-3-3-1")).solve({ relaxation: "tightest" });`,
    );
    assertEquals(errors.length, 1, errors.join("\n"));
    assertStringIncludes(errors[0], "tightest");
  });

  it("solves on Node when installed from a git URL", async () => {
    using repository = scratch();
    using project = scratch();
    await freshRepository(repository.path);
    await assertInstallSolves(project.path, `git+${pathToFileURL(repository.path)}`);
  });

  it("offers what deno.json exports, at its version, in files that the build writes", async () => {
    await buildDist();
    const { "./package.json": _, ...exports } = npm.exports;
    assertEquals([npm.version, Object.keys(exports)], [deno.version, Object.keys(deno.exports)]);
    for (const [key, conditions] of Object.entries(exports)) {
      const hasSource = existsSync(join(ROOT, deno.exports[key]));
      for (const file of Object.values(conditions).flatMap(filesOf)) {
        assertEquals(existsSync(join(ROOT, file)), hasSource, file);
      }
    }
  });

  // The target is 60 KB, and the core misses it. This ceiling only keeps it from growing unseen.
  it("keeps the core, which is above its target of 60 KB, under 108 KB gzipped", async () => {
    const core = await bundled('export * from "./mod.ts";');
    assertStringIncludes(core, 'import("highs")');
    assert(gzipSync(core).length < 108_000, `${gzipSync(core).length} bytes`);
  });

  it("keeps the other entry points out of the core", async () => {
    const { metafile } = await bundle('export * from "./mod.ts";');
    const strays = Object.keys(metafile.inputs)
      .filter((file) => /^lib\/(lab|text|http|cli|parallel|bullmq)\//.test(file));
    assertEquals([strays, "lib/solve/solver.ts" in metafile.inputs], [[], true]);
  });

  it("lets a bundler take solveRemote without the solver or highs", async () => {
    await buildDist();
    const client = await bundled('export { solveRemote } from "./dist/browser/http.js";');
    assert(!/highs|WebAssembly/i.test(client) && client.length < 25_000, `${client.length} bytes`);
  });
});

describe("the Deno package", () => {
  it("passes the checks of deno publish", async () => {
    await run(ROOT, Deno.execPath(), ["publish", "--dry-run", "--allow-dirty"]);
  });

  it("downloads nothing but highs for task example", async () => {
    using cache = scratch();
    await run(ROOT, Deno.execPath(), ["task", "example"], { DENO_DIR: cache.path });
    const registries = readdirSync(join(cache.path, "npm"));
    assertEquals(registries.flatMap((name) => readdirSync(join(cache.path, "npm", name))), [
      "highs",
    ]);
  });
});
