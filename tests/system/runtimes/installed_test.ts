import { assertRejects } from "@std/assert";
import { after, before, describe, it } from "@std/testing/bdd";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { arch, platform } from "node:process";
import { HIGHS } from "../../../scripts/build/loaders.ts";
import { assertSolved, CHAIN } from "../../support/http.ts";
import { assertEverythingWorks, projectWith } from "../support/installed.ts";
import { ROOT, run } from "../support/processes.ts";

/** The makers' packages for this machine, which need no install script. */
const OLD_DENO = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
const BUN = `@oven/bun-${platform}-${arch === "arm64" ? "aarch64" : "x64-baseline"}`;

const PROGRAMS = {
  "main.mjs": `
    import { useEverything } from "./user.mjs";
    console.log(JSON.stringify(await useEverything()));`,
  "package.mjs": `
    import { ratioProblem } from "ratiosum";
    import problem from "./problem.mjs";
    console.log(JSON.stringify(await ratioProblem(problem).solve()));`,
  "source.mjs": `
    import { ratioProblem } from "./source/mod.ts";
    import problem from "./problem.mjs";
    console.log(JSON.stringify(await ratioProblem(problem).solve()));`,
  "chain.json": JSON.stringify(CHAIN.problem),
};

describe("the installed package, on a problem that needs HiGHS", () => {
  let project;
  const inProject = (...names) => join(project.path, ...names);
  const start = (program, args) =>
    run(project.path, program, args, { DENO_DIR: inProject("cache") });
  const oldDeno = (...args) => start(inProject("node_modules", OLD_DENO, "deno"), args);
  const bun = (...args) => start(inProject("node_modules", BUN, "bin/bun"), args);

  before(async () => {
    // A copy of the source finds highs only if the project lists it.
    project = await projectWith(`${OLD_DENO}@2.1.4`, `${BUN}@1.3.14`, HIGHS.replace("npm:", ""));
    for (const [name, text] of Object.entries(PROGRAMS)) writeFileSync(inProject(name), text);
    for (const name of ["mod.ts", "lib"]) {
      cpSync(join(ROOT, name), inProject("source", name), { recursive: true });
    }
  });
  after(() => project?.[Symbol.dispose]());

  it("solves locally, through a handler and on threads under Deno 2.1.4", async () => {
    assertEverythingWorks(JSON.parse(await oldDeno("run", "--allow-read", "main.mjs")));
  });

  it("does so under Bun", async () => assertEverythingWorks(JSON.parse(await bun("main.mjs"))));

  it("needs no permission under today's Deno", async () => {
    assertSolved(JSON.parse(await start(Deno.execPath(), ["run", "package.mjs"])), CHAIN);
  });

  it("has a source whose command runs under Deno 2.1.4", async () => {
    const args = ["--allow-read", "source/lib/cli/main.ts", "chain.json", "--json"];
    assertSolved(JSON.parse(await oldDeno("run", ...args)), CHAIN);
  });

  it("asks for --allow-read there, if it is missing", async () => {
    const fault = "cannot be loaded. Run Deno with --allow-read";
    await assertRejects(() => oldDeno("run", "source.mjs"), Error, fault);
  });
});
