import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
import { parseProblem } from "../../lib/text/mod.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { dice } from "../support/random_problems.ts";

/** A semicolon stands for a new line. */
const solve = (text) => parseProblem(text.replaceAll(";", "\n")).solve({ maxIterations: 20_000 });

async function assertProved(text, optimum) {
  const solution = await solve(text);
  assertEquals(solution.status, "optimal");
  assertAlmostEquals(solution.value, optimum, 1.1e-6 * Math.max(1, Math.abs(optimum)));
  return solution;
}

describe("a model with an optimum in closed form", () => {
  const CASES = {
    // Σ a/x on a budget is least at (Σ √a)² / budget.
    "poles at which the sum gets worse": ["min 1/x + 4/y + 16/z st x + y + z <= 7", 7],
    // The arithmetic mean is at least the geometric one.
    "a cycle that is free of scale": ["min x/y + y/z + z/x", 3],
    "a region that the objective bounds": ["min 50/x + 2 x + 27/y + 3 y", 38],
    "an average at the apex of a cone": ["max (2 p + 8 q) / (p + q) st q - 3 p <= 0", 6.5],
    "0/0 in a ratio constraint, in decimals": [
      "max 0.3 u / (1.1 v + 0.7 w) st 0.9 u / (1.1 v + 0.7 w) <= 1",
      1 / 3,
    ],
    "a variable that only a ratio constraint has": [
      "min ((4 y - 5 x) / (5 x + 4 y))^2 st 2 z / (x + 4 z) <= 0.5",
      0,
    ],
    "an absolute ratio that cannot reach its target": [
      "min abs(x/y - 3); bounds 1 <= x <= 4; 2 <= y <= 5",
      1,
    ],
    "an absolute ratio that is maximised": [
      "max abs(x/y - 1); bounds 1 <= x <= 3; 2 <= y <= 5",
      0.8,
    ],
    "squares about a mean": [
      "min (x/y - 1)^2 + 3 (x/y - 2)^2; bounds 1 <= x <= 9; 1 <= y <= 9",
      0.75,
    ],
    "the best fraction for π with small integers": [
      "min abs(p/q - 3.14159265); bounds 1 <= p <= 60; 1 <= q <= 20; general p q",
      22 / 7 - 3.14159265,
    ],
    "a minimax with poles": ["min max(2/x, 3/y, 5/z) st x + y + z <= 4", 2.5],
    "a maximin": ["max min(x / (y + 1), y / (x + 1)) st x + y <= 6", 0.75],
    "a sum in a constraint": ["min x + y st 1/x + 9/y <= 2", 8],
    "a sum that is held equal": ["max x + y st 1/x + 1/y = 1; bounds x <= 5; y <= 5", 6.25],
    "a ratio under a variable": ["min t st 1/x <= t; 4/y <= t; x + y <= 10", 0.5],
    "a guard on integers that reaches zero": [
      "max abs((x - 3) / (3 - 5 x - 3 y)) st 2 x + 3 y <= 9.5; (2 y - 5 x) / (5 - 5 y) >= 0;" +
      "bounds x <= 3; 1 <= y <= 3; general x y",
      0.25,
    ],
    // Three jobs on one machine, each before or after the other.
    "a schedule with no upper bounds": [
      `min t st t - a >= 3; t - b >= 5; t - c >= 2
       b - a + 1000 p >= 3; a - b - 1000 p >= -995; c - a + 1000 q >= 3; a - c - 1000 q >= -998
       c - b + 1000 r >= 5; b - c - 1000 r >= -998; binary p q r`,
      10,
    ],
  };
  for (const [about, [text, optimum]] of Object.entries(CASES)) {
    it(`is proved: ${about}`, () => assertProved(text, optimum).then(() => {}));
  }
});

describe("a model with no optimum", () => {
  it("is unbounded if a term falls without end along a ray", async () => {
    assertEquals((await solve("min 1/(x + 1) + 2/(y + 1) - x")).status, "unbounded");
    assertEquals((await solve("max (x/(y + 1))^2 + 1/(y + 2)")).status, "unbounded");
  });

  it("is infeasible if a sum cannot come down to its limit", async () => {
    assertEquals((await solve("min x st 1/x + 1/y <= 1; x + y <= 3.9")).status, "infeasible");
  });

  it("is refused at 0/0 for a choice of nothing, with the constraint to add", async () => {
    const text = "max (3 a + 5 b) / (a + b) binary a b";
    const { code, message } = await assertRejects(() => solve(text), RatioError);
    assertEquals(code, "denominator_vanishes");
    assert(message.includes("a + b >= 1"), message);
  });
});

describe("a limit on a sum of convex terms", () => {
  it("is proved at the root, however many terms it has", async () => {
    // Neyman's allocation: the least Σ c·m with Σ a/m ≤ 1 is (Σ √(a·c))².
    const { draw } = dice(1), strata = times(40, () => ({ a: draw(1, 9), c: draw(1, 4) }));
    const { status, value, iterations } = await solve(
      `min ${strata.map(({ c }, j) => `${c} m${j}`).join(" + ")};` +
        `st ${strata.map(({ a }, j) => `${a} / m${j}`).join(" + ")} <= 1`,
    );
    assertEquals([status, iterations], ["optimal", 1]);
    assertAlmostEquals(
      value,
      strata.reduce((sum, { a, c }) => sum + Math.sqrt(a * c), 0) ** 2,
      1.1e-6 * value,
    );
  });
});

describe("a quasiconvex minimax", () => {
  it("needs no branching and few LPs", async () => {
    // Each of n equal links has the power 1 at best, and hears the others a tenth as well.
    const n = 30, problem = ratioProblem().maximin().box(0, 1);
    for (let i = 0; i < n; i++) {
      problem.ratio(times(n, (j) => +(j === i)), 0, times(n, (j) => j === i ? 0 : 0.1), 0.5);
    }
    const { status, value, iterations, statistics } = await problem.solve();
    assertEquals([status, iterations], ["optimal", 1]);
    assertAlmostEquals(value, 1 / (0.1 * (n - 1) + 0.5), 1e-6);
    assert(statistics.lps <= 15, `${statistics.lps} LPs`);
  });
});

describe("squared ratios in few variables", () => {
  it("have the same optimum under both relaxations, and a planted zero is found", async () => {
    for (let seed = 1; seed <= 10; seed++) {
      const { draw } = dice(seed), point = times(3, () => draw(-1, 1)), noise = seed > 5 ? 0.05 : 0;
      const problem = ratioProblem().box(-2, 2);
      for (let i = 0; i < 8; i++) {
        const c = times(3, () => draw(-3, 3)), d = times(3, () => draw(-1, 1));
        const alpha = draw(-noise, noise) - c.reduce((sum, a, j) => sum + a * point[j], 0);
        problem.ratio(c, alpha, d, 8, { apply: "square" });
      }
      const options = { absoluteGap: 1e-9, relativeGap: 0 };
      const squares = await problem.solve({ ...options, relaxation: "squares" });
      const envelope = await problem.solve({ ...options, relaxation: "envelope" });
      assertEquals([squares.status, envelope.status], ["optimal", "optimal"]);
      assertAlmostEquals(squares.value, noise ? envelope.value : 0, 2e-9);
    }
  });
});
