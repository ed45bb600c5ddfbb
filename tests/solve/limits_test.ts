import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError, ratioProblem } from "../../mod.ts";
import { generated, times } from "../../examples/families.ts";
import { audited, solverOf } from "../support/audit.ts";
import { withTickingClock } from "../support/clock.ts";
import { highsOnly } from "../support/engines.ts";
import { PAPER, ratio, row, SIMPLEX } from "../support/known.ts";

/** The paper's method needs millions of boxes to prove this. */
const SLOW = { relaxation: "shen-li", absoluteGap: 1e-9 };

function assertBrackets({ value, bound }) {
  assert(bound <= SIMPLEX.optimum && SIMPLEX.optimum <= value + 1e-12, `${bound} to ${value}`);
}

describe("each limit ends a solve with its status, the best point and a valid bound:", () => {
  it("iterations", async () => {
    const solution = await audited(SIMPLEX.problem, { ...SLOW, maxIterations: 7 });
    assertEquals([solution.status, solution.iterations], ["iteration_limit", 7]);
    assertBrackets(solution);
  });

  it("time", async () => {
    const options = { ...SLOW, timeLimitMs: 100 };
    const solution = await withTickingClock(() => audited(SIMPLEX.problem, options));
    assertEquals(solution.status, "time_limit");
    assertAlmostEquals(solution.elapsedMs, 100, 5);
    assertBrackets(solution);
  });

  it("memory", async () => {
    const solver = solverOf(SIMPLEX.problem, { ...SLOW, memoryLimitMb: 0.05 });
    let open = 0;
    for await (const step of solver) open = step.open;
    assertEquals((await solver).status, "memory_limit");
    assert(open > 20 && open < 500, `${open} boxes in 50 KB`);
    assertBrackets(await solver);
  });

  it("an abort", async () => {
    const controller = new AbortController();
    const solver = solverOf(SIMPLEX.problem, { ...SLOW, signal: controller.signal });
    for await (const { iteration } of solver) if (iteration === 5) controller.abort();
    const solution = await solver;
    assertEquals([solution.status, solution.iterations], ["interrupted", 5]);
    assertBrackets(solution);
  });
});

describe("a limit", () => {
  it("that is met from the start leaves no figures", async () => {
    const STATUSES = [
      [{ timeLimitMs: 0 }, "time_limit"],
      [{ maxIterations: 0 }, "iteration_limit"],
      [{ signal: AbortSignal.abort() }, "interrupted"],
    ];
    for (const [options, expected] of STATUSES) {
      const { status, value, bound, iterations } = await audited(PAPER.problem, options);
      assertEquals([status, value, bound, iterations], [expected, null, null, 0]);
    }
  });

  it("set off by a timer is heard by a solve that is only awaited", async () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort());
    const solution = await solverOf(SIMPLEX.problem, { ...SLOW, signal: controller.signal });
    assertEquals(solution.status, "interrupted");
  });

  it("on one solve leaves a concurrent one alone", async () => {
    const [stopped, int] = await Promise.all([
      audited(SIMPLEX.problem, { ...SLOW, maxIterations: 3 }, highsOnly),
      audited(PAPER.problem, { relaxation: "shen-li" }, highsOnly),
    ]);
    assertEquals([stopped.status, int.status], ["iteration_limit", "optimal"]);
    assertAlmostEquals(int.value, PAPER.optimum, 1e-5);
  });

  it("keeps the bound valid at whichever pause it acts", async () => {
    const problem = generated("square-4-30-30-1"), { value } = await audited(problem);
    for (const timeLimitMs of [2, 3, 5, 8, 13, 21]) {
      const { bound } = await withTickingClock(() => audited(problem, { timeLimitMs }));
      assert(bound === null || bound >= value, `${bound} cuts off ${value}`);
    }
  });
});

describe("large problems", () => {
  const N = 100_000;
  const ramp = Float64Array.from({ length: N }, (_, j) => 1 + j / N), ones = ramp.map(() => 1);

  it("of 100,000 variables are solved", async () => {
    // On the simplex both denominators are constant, so all goes on the first variable.
    const { status, value } = await ratioProblem()
      .ratio(ramp, 0, ones, 1).ratio(ramp, 1, ones, 3).subjectTo([ones], "=", [1])
      .solve();
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 1, 2e-6);
  });

  it("of 100,000 ratios are solved", async () => {
    // Each ratio x / (x + γ) rises with x.
    const ratios = times(N, (i) => ratio([1], 0, [1], ramp[i]));
    const { status, value } = await ratioProblem({ ratios, lower: [1], upper: [2] }).solve();
    assertEquals(status, "optimal");
    assertAlmostEquals(value, ramp.reduce((sum, gamma) => sum + 1 / (1 + gamma), 0), 0.05);
  });

  it("whose constraints cannot fit in HiGHS are refused before it is asked", async () => {
    // A third of the entries are filled: too few for the dense simplex, too many for the sparse.
    const c = ramp.slice(0, 2700).map((value, j) => j % 2 ? value : -value);
    const thirds = times(3, (k) => c.map((value, j) => j % 3 === k ? value : 0));
    const problem = ratioProblem().linear(c)
      .subjectTo(times(7000, (k) => thirds[k % 3]), ramp.slice(0, 7000));
    const error = await assertRejects(() => problem.box(0, 1).solve(), RatioError, "2 GB");
    assertEquals([error.code, error.path], ["too_large", "constraints"]);
  });

  it("of ten million non-zeros are taken, and stop during presolve", async () => {
    const problem = ratioProblem({
      ratios: [ratio(ramp, 0, ones, 1)],
      constraints: times(100, (k) => row(ramp, "<=", k + 1)),
    });
    const solution = await withTickingClock(() => problem.solve({ timeLimitMs: 10 }));
    assertEquals([solution.status, solution.iterations], ["time_limit", 0]);
  });
});
