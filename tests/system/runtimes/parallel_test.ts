import { assert } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { assertSolved } from "../../support/http.ts";
import { LONG } from "../../support/parallel.ts";
import { buildDist, ROOT, run } from "../support/processes.ts";

describe("the built parallel entry", () => {
  it("solves on Node's worker threads, and lets the program end", async () => {
    await buildDist();
    const program = `
      import { solveInParallel } from "ratiosum/parallel";
      import { solveOnWorkers } from "./tests/system/support/parallel_user.mjs";
      console.log(JSON.stringify(await solveOnWorkers(solveInParallel, ${JSON.stringify(LONG)})));`;
    const solution = JSON.parse(await run(ROOT, "node", ["--input-type=module", "-e", program]));
    assertSolved(solution, LONG);
    assert(solution.slices > 0);
  });
});
