/** A user's project, with the package and some tools installed from npm. */
import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assert } from "@std/assert";
import { assertSolved, CHAIN } from "../../support/http.ts";
import { buildDist, ROOT, run, scratch } from "./processes.ts";

/** Its `user.mjs` exports `useEverything`, whose outcome is for {@link assertEverythingWorks}. */
export async function projectWith(...tools) {
  await buildDist();
  const project = scratch(), { path } = project;
  const npm = (cwd, ...args) => run(cwd, "npm", [...args, "--ignore-scripts"]);
  await npm(ROOT, "pack", "--pack-destination", path);
  const [tarball] = readdirSync(path);
  writeFileSync(join(path, "package.json"), '{ "type": "module" }');
  await npm(
    path,
    "install",
    "--no-audit",
    "--no-fund",
    "--prefer-offline",
    `./${tarball}`,
    ...tools,
  );
  writeFileSync(join(path, "problem.mjs"), `export default ${JSON.stringify(CHAIN.problem)};`);
  for (const name of ["user.mjs", "parallel_user.mjs"]) {
    copyFileSync(join(ROOT, "tests/system/support", name), join(path, name));
  }
  return project;
}

export function assertEverythingWorks({ local, remote, parallel }) {
  assertSolved(local, CHAIN);
  assertSolved(remote, CHAIN);
  assert(parallel.slices > 0);
  assert(parallel.bound <= CHAIN.optimum && CHAIN.optimum <= parallel.value + 1e-9);
  // A worker whose HiGHS fails raises no bound.
  assert(parallel.gap <= 0.01, `${parallel.gap}`);
}
