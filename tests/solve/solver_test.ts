import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { secondExample } from "../../examples/paper_problems.ts";
import { ratioProblem } from "../../mod.ts";
import { generated } from "../../examples/families.ts";

const PAPER = { relaxation: "shen-li", absoluteGap: 1e-6 };
const endless = (options = {}) =>
  ratioProblem(generated("bowl-10-3-3-1")).solve({ relaxation: "shen-li", ...options });
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const timeless = (figures) => ({ ...figures, elapsedMs: 0 });

describe("a solver", () => {
  it("yields every iteration, then gives the result without solving again", async () => {
    const solver = secondExample().solve(PAPER);
    const steps = await Array.fromAsync(solver);
    const solution = await solver;
    assertEquals(steps.map((step) => step.iteration), steps.map((_, k) => k + 1));
    assertEquals(solution.iterations, steps.length);
    assertEquals([steps[0].node, steps[0].split, steps[0].improved], [null, null, true]);
    assertEquals([steps.at(-1).open, steps.at(-1).bound], [0, solution.bound]);
    for (const [k, { value, bound, gap, improved }] of steps.entries()) {
      assertEquals(gap, bound - value);
      assert(bound >= -1.9 && (k === 0 || bound <= steps[k - 1].bound));
      if (k > 0) assertEquals(improved, value > steps[k - 1].value);
    }
    assertEquals(await solver, solution);
  });

  it("gives figures that survive JSON, the same on every run", async () => {
    const solver = secondExample().solve(PAPER);
    for await (const step of solver) assertEquals(JSON.parse(JSON.stringify(step)), step);
    assertEquals(JSON.parse(JSON.stringify(await solver)), await solver);
    assertEquals(timeless(await secondExample().solve(PAPER)), timeless(await solver));
  });

  it("does nothing until it is pulled, and no more than it is pulled", async () => {
    let divided = 0;
    const solver = endless({ plugins: [{ name: "counter", prune: () => ++divided < 0 }] });
    await pause(5);
    assertEquals([divided, solver.checkpoint().iterations], [0, 0]);
    const steps = solver[Symbol.asyncIterator]();
    for (let k = 0; k < 4; k++) await steps.next();
    await pause(5);
    assertEquals(divided, 3);
    await steps.return();
  });

  it("is interrupted by break, with the best point and a valid bound", async () => {
    const solver = secondExample().solve(PAPER);
    for await (const { iteration } of solver) if (iteration === 3) break;
    const { status, iterations, value, bound } = await solver;
    assertEquals([status, iterations], ["interrupted", 3]);
    assert(value <= -1.9 + 1e-12 && bound > -1.9);
  });

  it("lets one wait for the result while a loop gets every step", async () => {
    const solver = secondExample().solve(PAPER);
    const result = solver.then((solution) => solution.iterations);
    assertEquals((await Array.fromAsync(solver)).length, await result);
  });

  it("refuses a second loop", async () => {
    await using solver = endless();
    solver[Symbol.asyncIterator]();
    assertThrows(() => solver[Symbol.asyncIterator](), TypeError, "already iterated");
  });

  it("has catch and finally, like a promise", async () => {
    let ended = false;
    const pole = ratioProblem().ratio([0], -1, [1], 0).box(0, 1);
    const code = await pole.solve().finally(() => ended = true).catch((error) => error.code);
    assertEquals([code, ended], ["denominator_vanishes", true]);
    assertEquals(await pole.solve().catch((error) => error.ratio), 0);
  });

  it("lets timers run, so that an awaited solve can be aborted", async () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 1);
    assertEquals((await endless({ signal: controller.signal })).status, "interrupted");
  });

  it("has a bound when it is stopped inside the root", async () => {
    // The least value of this problem is 1.4375258, by SCIP.
    const controller = new AbortController();
    const solver = ratioProblem(generated("wide-5-50-500-1")).solve({ signal: controller.signal });
    const watch = setInterval(() => solver.checkpoint().x && controller.abort(), 0);
    const { value, bound } = await solver;
    clearInterval(watch);
    assert(bound !== null && bound <= 1.4375259 && value >= 1.4375257, `${bound}, ${value}`);
  });

  it("begins from a feasible start, and ignores an infeasible one", async () => {
    const from = (start) => secondExample().solve({ start, maxIterations: 0 });
    const good = await from([0, 0, 0]);
    assertEquals([good.status, good.value, good.bound], ["iteration_limit", -2, null]);
    assertEquals((await from([0, 4, 0])).x, null);
  });

  it("stops at the gap that is asked for, absolute or relative", async () => {
    const rough = await secondExample().solve({ relaxation: "shen-li", relativeGap: 0.01 });
    assertEquals(rough.status, "optimal");
    assert(rough.gap <= 0.019 && rough.gap > 1e-4, `${rough.gap}`);
    const fine = await secondExample().solve({ relaxation: "shen-li", absoluteGap: 1e-10 });
    assertAlmostEquals(fine.bound, -1.9, 1e-10);
  });

  it("loads in another project, HiGHS included, with no permission and no config", async () => {
    const folder = await Deno.makeTempDir();
    // A chain of 500 variables with 30 full rows suits no built-in simplex. The last is at least the first.
    const program = `import { ratioProblem } from "${import.meta.resolve("../../mod.ts")}";
      const chain = Array.from({ length: 499 }, (_, j) => ({ indices: [j, j + 1], values: [1, -1] }));
      const problem = ratioProblem().variables(500).subjectTo(chain, chain.map(() => 0)).box(0, 1);
      for (let k = 0; k < 30; k++) problem.subjectTo([Array(500).fill(1)], [500 + k]);
      const last = { indices: [499], values: [1] }, first = { indices: [0], values: [1] };
      console.log((await problem.ratio(last, 1, first, 1).solve()).value.toFixed(6));`;
    await Deno.writeTextFile(`${folder}/main.ts`, program);
    const args = ["run", "--quiet", "--no-prompt", "main.ts"];
    const command = new Deno.Command(Deno.execPath(), { args, cwd: folder });
    const { stdout } = await command.output();
    await Deno.writeTextFile(`${folder}/package.json`, "{}");
    const { stderr } = await command.output();
    await Deno.remove(folder, { recursive: true });
    assertEquals(new TextDecoder().decode(stdout), "1.000000\n");
    assert(
      new TextDecoder().decode(stderr).includes("deno add npm:highs"),
      "beside a package.json",
    );
  });
});
