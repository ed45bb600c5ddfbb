import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { solveInParallel } from "../../lib/parallel/mod.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { assertSolved, VALLEY } from "../support/http.ts";
import { follow, LONG } from "../support/parallel.ts";
import { assertSteady, phasesOf, SLOW_ROOT, ticking } from "../support/progress.ts";

async function heard({ problem, options }) {
  const reports = [], onProgress = (report) => reports.push(report);
  const solution = await ticking(() => ratioProblem(problem).solve({ ...options, onProgress }));
  return { reports, solution };
}

describe("onProgress", () => {
  it("hears of presolve and the root, before there is any iteration", async () => {
    const { reports, solution } = await heard(SLOW_ROOT);
    assertSteady(reports, solution);
    assertEquals([phasesOf(reports), solution.iterations], [["presolve", "root"], 0]);
    assert(reports[1].phase === "presolve");
  });

  it("hears figures that enclose the optimum, in the caller's sense", async () => {
    const ratios = VALLEY.problem.ratios.map(({ c, alpha, ...rest }) => ({
      ...rest,
      c: [-c[0]],
      alpha: -alpha,
    }));
    const problem = { ...VALLEY.problem, sense: "maximize", ratios };
    const { reports, solution } = await heard({ ...VALLEY, problem });
    assertSteady(reports, solution);
    const searching = reports.filter(({ phase }) => phase === "search");
    assert(searching.length > 10);
    searching.forEach(({ value, bound, gap, iterations, open }, k) => {
      assert(value <= -4 && -4 <= bound && open <= iterations, JSON.stringify(searching[k]));
      assert(iterations > (searching[k - 1]?.iterations ?? 0));
      assertEquals(gap, bound - value);
    });
  });

  it("changes nothing in the solve", async () => {
    const silent = await ratioProblem(VALLEY.problem).solve(VALLEY.options);
    assertEquals({ ...(await heard(VALLEY)).solution, elapsedMs: 0 }, { ...silent, elapsedMs: 0 });
  });

  it("can stop a solve in presolve, by its signal or by throwing", async () => {
    const problem = ratioProblem(SLOW_ROOT.problem), stop = new AbortController();
    const solution = await problem.solve({ signal: stop.signal, onProgress: () => stop.abort() });
    assertEquals([solution.status, solution.statistics.nodes], ["interrupted", 0]);
    const onProgress = () => {
      throw new RangeError("enough");
    };
    await assertRejects(() => problem.solve({ onProgress }), RangeError, "enough");
  });

  it("must be a function", () => {
    const solve = () => ratioProblem(VALLEY.problem).solve({ onProgress: true });
    assertEquals(assertThrows(solve, RatioError).path, "options.onProgress");
  });

  it("goes on after threads have taken the search over", async () => {
    const reports = [];
    let before;
    const solver = solveInParallel(LONG.problem, {
      ...LONG.options,
      workers: 2,
      sliceMs: 1,
      onProgress: (report) => reports.push(report),
    });
    const follower = () => follow(solver, LONG, () => void (before ??= reports.length));
    const solution = await ticking(follower);
    assertSolved(solution, LONG);
    assertSteady(reports, solution);
    assert(reports.length > before);
  });
});
