import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError, ratioProblem } from "../../mod.ts";
import { times } from "../../examples/families.ts";
import { assertOptimum, audited, RELAXATIONS } from "../support/audit.ts";
import { KNOWN, PAPER, ratio, row, SIMPLEX } from "../support/known.ts";
import { randomProblem } from "../support/random_problems.ts";

const axis = (n, j, value = 1) => times(n, (k) => k === j ? value : 0);
const filled = (n, value) => times(n, () => value);
const withRows = ({ problem }, ...rows) => ({
  ...problem,
  constraints: [...problem.constraints, ...rows],
});
const X_OVER_Y = [ratio([1, 0], 0, [0, 1], 0), ratio([0, 1], 0, [1, 0], 0)];

/** Each is [its optimum, the problem]. */
const SHAPES = {
  "shares of one total, which add up to 1 everywhere": [1, {
    ratios: times(6, (j) => ratio(axis(6, j, j + 1), 0, filled(6, j + 1), 0)),
    lower: filled(6, 1),
    upper: filled(6, 9),
  }],
  "such shares typed in decimals": [1, {
    ratios: [ratio([0.1, 0], 0, [0.1, 0.3], 0), ratio([0, 2.1], 0, [0.7, 2.1], 0)],
    lower: [1, 1],
    upper: [9, 9],
  }],
  "shares whose totals agree only on the region": [1, {
    ratios: [ratio([1, 0, 0], 0, [1, 1, 0], 0), ratio([0, 1, 0], 0, [0, 0, -1], 3)],
    constraints: [row([1, 1, 1], "=", 3)],
    upper: [3, 3, 2],
  }],
  "a ratio and its negative": [0, {
    ratios: [ratio([1, 2], 3, [2, 1], 1), ratio([1, 2], 3, [-2, -1], -1)],
    upper: [5, 5],
  }],
  "numerators that are zero": [0, {
    ratios: [ratio([0, 0], 0, [2, 1], 1), ratio([0, 0], 0, [1, 3], 1)],
    upper: [5, 5],
  }],
  "ratios that are constants": [2.5, {
    ratios: [ratio([4, 2], 2, [2, 1], 1), ratio([0, 0], 1, [0, 0], 2)],
    upper: [5, 5],
  }],
  "a line of optima": [2, { ratios: X_OVER_Y, lower: [1, 1], upper: [10, 10] }],
  "a box that is one point": [2.5, { ratios: X_OVER_Y, lower: [1, 2], upper: [1, 2] }],
  "equalities that leave one point": [2.5, {
    ratios: X_OVER_Y,
    constraints: [row([1, 1], "=", 3), row([1, -1], "=", 1)],
    lower: [null, null],
  }],
  "inequalities in decimals that leave one point": [2.5, {
    ratios: X_OVER_Y,
    constraints: [row([1, 1], "<=", 0.3), row([1, 0], ">=", 0.1), row([0, 1], ">=", 0.2)],
  }],
  "repeated, opposed and empty rows": [
    SIMPLEX.optimum,
    withRows(
      SIMPLEX,
      ...["<=", ">=", "="].flatMap((op) => [row([2, 2, 2], op, 2), row([0, 0, 0], op, 0)]),
    ),
  ],
  "fifty rows through the optimum": [
    PAPER.optimum,
    withRows(PAPER, ...times(50, (k) => row([9, k / 10, 3 - k / 20], "<=", 10))),
  ],
  "nearly parallel rows": [
    SIMPLEX.optimum,
    withRows(SIMPLEX, row([1 - 1e-9, 1, 1], "<=", 1), row([1, 1 + 1e-12, 1], ">=", 1)),
  ],
  "an unused variable without bounds": [4, {
    ratios: [ratio([0, 0], 4, [1, 0], 0)],
    linear: { c: [1, 0] },
    lower: [1, null],
    upper: [5, null],
  }],
  "a denominator that comes down to 1e-8": [0.002, {
    ratios: [ratio([0], 1e-6, [1], 0)],
    linear: { c: [1] },
    lower: [1e-8],
    upper: [1],
  }],
  "denominators kept off zero by 1e-15": [0, {
    ratios: times(3, (i) => ratio(axis(4, i), 0, axis(4, i + 1), 1e-15)),
    upper: filled(4, 1),
  }],
  "a denominator that a row keeps at 1e-15": [2, {
    ratios: [ratio([0], 1, [1], 0)],
    linear: { c: [1] },
    constraints: [row([1], ">=", 1e-15)],
    upper: [3],
  }],
  "a denominator that a row keeps at 1e-15 of the box's width": [2, {
    ratios: [ratio([0, 0], 1, [1, 1], 0)],
    linear: { c: [1, 2] },
    constraints: [row([1, 1], ">=", 1e-12)],
    upper: [1000, 1000],
  }],
  "a box of 1e9 that no row tightens, around an optimum near 1": [
    // The three rows meet at (14/33, 65/66, 37/33).
    (8 - 56 / 33) / (4 + 35 / 33 + 65 / 33 + 55.5 / 33) - 0.75 * (83.5 / 33) - 1,
    {
      sense: "maximize",
      ratios: [ratio([-4, 0, 0], 8, [2.5, 2, 1.5], 4)],
      linear: { c: [-0.75, -0.75, -0.75], constant: -1 },
      constraints: [
        row([-2, 2, -1], ">=", 0),
        row([0, 1, -4], "<=", -3.5),
        row([5, 0, -1], "=", 1),
      ],
      upper: filled(3, 1e9),
    },
  ],
  "a denominator that is zero only outside the region": [2, {
    ratios: X_OVER_Y,
    constraints: [row([1, -2], "<=", 0), row([2, -1], ">=", 0), row([1, 1], ">=", 1)],
    upper: [4, 4],
  }],
};

describe("the default relaxation proves the optimum with", () => {
  for (const [shape, [optimum, problem]] of Object.entries(SHAPES)) {
    it(shape, () => assertOptimum(problem, optimum));
  }
});

describe("a search ends", () => {
  it("soon where only constraints keep the denominators from zero", async () => {
    const kind = "denominators that only rows keep from zero";
    for (const [n, p, m, seed] of [[4, 4, 1, 185], [4, 4, 4, 875], [3, 4, 1, 1468]]) {
      const { problem } = randomProblem({ kind, n, p, m, seed });
      assertEquals((await audited(problem, { maxIterations: 500 })).status, "optimal");
    }
  });

  it("with a true bound where a convex curve has a denominator near 1e-200", async () => {
    // a/x + x/b is least at 2√(a/b).
    const ratios = [ratio([0, 0], 1e-200, [1, 0], 0), ratio([1, 0], 0, [0, 0], 1e-99)];
    const problem = { ratios, lower: [1e-200, 0], upper: [1e-99, 0] };
    const { bound } = await audited(problem, { relaxation: "envelope", maxIterations: 50 });
    assert(bound <= 2 * Math.sqrt(1e-200) / Math.sqrt(1e-99));
  });
});

describe("constraints that contradict each other are infeasible", () => {
  const CASES = {
    "by far": withRows(PAPER, row([1, 1, 1], ">=", 50)),
    "by 1e-9": withRows(SIMPLEX, row([1, 1, 1], ">=", 1 + 1e-9)),
    "as 0 ≥ 1e-30": withRows(SIMPLEX, row([0, 0, 0], ">=", 1e-30)),
    "with no bounds at all": {
      ratios: X_OVER_Y,
      constraints: [row([0.1, -0.3], "<=", 1), row([-0.2, 0.6], "<=", -3)],
      lower: [null, null],
    },
  };
  for (const [how, problem] of Object.entries(CASES)) {
    it(how, async () => {
      for (const relaxation of RELAXATIONS) {
        const { status, value, bound, x } = await audited(problem, { relaxation });
        assertEquals([status, value, bound, x], ["infeasible", null, null, null]);
      }
    });
  }

  it("and have no point, even if the start meets them to their tolerance", async () => {
    const problem = { linear: { c: [1] }, constraints: [row([1], ">=", 1 + 1e-13)], upper: [1] };
    const { status, x } = await audited(problem, { start: [1] });
    assertEquals([status, x], ["infeasible", null]);
  });
});

describe("a gap that floating point cannot prove", () => {
  it("ends unproven, at a fine gap that holds the optimum", async () => {
    for (const { problem, optimum } of Object.values(KNOWN)) {
      const { status, value, gap } = await audited(problem, { absoluteGap: 0 });
      assertEquals(status, "unproven");
      assert(gap < 1e-10, `The gap is ${gap}`);
      assertAlmostEquals(value, optimum, 1e-9);
    }
  });

  it("is not called optimal where the value itself is blurred by more", async () => {
    // At x = 1 the denominator, 1e-13, is what is left of terms near 0.3.
    const ratios = [ratio([0, 0], -1, [-0.1, -0.2], 0.3 + 1e-13)];
    const { status } = await audited({ ratios, lower: [1, 1], upper: [1, 1] });
    assertEquals(status, "unproven");
  });
});

describe("a range that closes in on zero", () => {
  // The ratio is 0 where y = 0, and the equation needs a deep search. Only a and b are in it.
  for (const [d, gamma] of [[-1, 2], [0.3, 0.1], [0.7, 0.15]]) {
    it(`does not underflow, for a ratio over ${d} z + ${gamma}`, async () => {
      let best = -Infinity;
      for (let a = 0; 1443 * a <= 528458; a++) {
        const b = (528458 - 1443 * a) / 1507;
        if (Number.isInteger(b)) best = Math.max(best, 6 * a + 8 * b + 5);
      }
      const { status, value } = await ratioProblem().ratio([0, 0, -1, 0], 0, [0, 0, 0, d], gamma)
        .linear([6, 8, 0, 5]).subjectTo([[1443, 1507, 0, 0]], "=", [528458])
        .box(0, [2000, 2000, 1, 1]).integer().maximize().solve();
      assertEquals([status, value], ["optimal", best]);
    });
  }

  it("still holds the point, where constraints force two variables to zero", async () => {
    // With y = z = 0, (x + 1)/(x + 4) + (5 − x)/(2x + 1) is least on [0, 5], at 2/3, where x = 5.
    const { status, value } = await ratioProblem()
      .ratio([1, -2, -3], 1, [1, 0, 0], 4).ratio([-1, -3, -2], 5, [2, 0, 0], 1)
      .subjectTo([[0, 1, -0.1], [0, -0.1, 1], [0, -1, 0.05], [0, 0.05, -1]], [0, 0, 0, 0])
      .box([0, -1, -1], 5).solve({ maxIterations: 200 });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 2 / 3, 1e-6);
  });
});

describe("numbers at the ends of the accepted range", () => {
  it("do not let integers miss a constraint by a whole step", async () => {
    // Any two of the items are over the capacity, by 1 or more.
    const knapsack = (op) =>
      ratioProblem().linear([10, 9, 8]).subjectTo([[1e12 + 1, 1e12, 1e12 + 2]], op, [2e12])
        .binary().maximize().solve();
    assertEquals((await knapsack("<=")).x, [1, 0, 0]);
    assertEquals((await knapsack("=")).status, "infeasible");
  });

  it("give no point where far-off integers would have to be both even and odd", async () => {
    const { x } = await ratioProblem().ratio([0, 0, 0], 1e6, [1, 0, 0], 1)
      .subjectTo([[1, -2, 0], [1, 0, -2]], "=", [0, 1]).integer().solve({ maxIterations: 3 });
    assertEquals(x, null);
  });

  it("are refused, and not called infeasible, where the objective overflows", async () => {
    const problem = ratioProblem().ratio([1e99], 0, [0], 1e-99)
      .subjectTo([[-1e-99], [1e-99]], [-1e99, 2e99]);
    await assertRejects(() => problem.solve(), RatioError, "Rescale");
  });

  it("keep a chain of variables that decays to 1e-80", async () => {
    // x + 1/x is least, at 2, where x = 1, and each later variable is a tenth of the one before.
    const rows = times(80, (j) => ({ indices: [j, j + 1], values: [-0.1, 1] }));
    const first = { indices: [0], values: [1] }, zeros = times(81, () => 0);
    const { status, value } = await ratioProblem().linear(first).ratio(zeros, 1, first, 0)
      .subjectTo(rows, "=", rows.map(() => 0)).box(zeros.with(0, 0.5), 3).solve({
        maxIterations: 50,
      });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 2, 2e-6);
  });
});
