import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { RatioError, ratioProblem } from "../../mod.ts";
import { assertOptimum, audited, RELAXATIONS, valueOf } from "../support/audit.ts";
import { ratio, row, SIMPLEX } from "../support/known.ts";
import { checkOpen, forAll, recipes } from "../support/properties.ts";

const limit = (one, op, value) => ({ ...one, op, value });
const statusOf = async (problem, options) => (await audited(problem, options)).status;

/** x − y is 0 at the corner (0.5, 0.5), and at least 1 at every integer point. */
const WEDGE = [row([3, -5], ">=", -1), row([5, -3], ">=", 1)];

async function assertEverywhere(problem, optimum, x) {
  for (const relaxation of RELAXATIONS) {
    const solution = await assertOptimum(problem, optimum, { relaxation });
    if (x) assertEquals(solution.x, x);
  }
}

describe("integers, under every relaxation,", () => {
  const CHOICE = {
    sense: "maximize",
    ratios: [ratio([3, 8, 5, 9], 0, [2, 1, 4, 3], 0), ratio([4, 1, 6, 2], 0, [1, 3, 2, 5], 0)],
    upper: [1, 1, 1, 1],
    integer: [0, 1, 2, 3],
  };

  it("come back as exact integers", () => {
    const problem = { ...CHOICE, constraints: [row([1, 1, 1, 1], ">=", 2)] };
    return assertEverywhere(problem, 11 / 3 + 5 / 4, [1, 1, 0, 0]);
  });

  it("get their bounds from the constraints", () => {
    const problem = { ...SIMPLEX.problem, constraints: [row([1, 1, 1], "=", 20)] };
    const values = [];
    for (let a = 0; a <= 20; a++) {
      for (let b = 0; a + b <= 20; b++) values.push(valueOf(problem, [a, b, 20 - a - b]));
    }
    return assertEverywhere({ ...problem, integer: [0, 1, 2] }, Math.min(...values));
  });

  it("mix with continuous variables", () => {
    // For a fixed x, 9x/y + y is least at y = 3√x, and 6√x + 10/x is least at x = 2.
    const ratios = [ratio([9, 0], 0, [0, 1], 0), ratio([0, 0], 10, [1, 0], 0)];
    const problem = { ratios, linear: { c: [0, 1] }, lower: [1, 1], upper: [9, 9], integer: [0] };
    return Promise.all(
      RELAXATIONS.slice(0, 3).map((relaxation) => {
        return assertOptimum(problem, 6 * Math.SQRT2 + 5, { relaxation });
      }),
    );
  });

  it("may have a pole between them", () => {
    const problem = {
      ratios: [ratio([1, 0], 1, [1, -1], 0), ratio([0, 1], 2, [1, 1], 1)],
      constraints: WEDGE,
      upper: [3, 3],
      integer: [0, 1],
    };
    return assertEverywhere(problem, 4 / 3 + 1 / 2, [3, 0]);
  });

  it("are refused where choosing nothing gives 0/0", async () => {
    const error = await assertRejects(() => ratioProblem(CHOICE).solve(), RatioError);
    assertEquals([error.code, error.points], ["denominator_vanishes", [[0, 0, 0, 0]]]);
  });

  it("meet a constraint typed in decimals", () => {
    const problem = { linear: { c: [-1] }, constraints: [row([0.1], "<=", 0.3)], integer: [0] };
    return assertEverywhere(problem, -3, [3]);
  });

  it("do not meet a constraint that misses them by 1e-10", () => {
    const constraints = [row([0.3333333333], ">=", 1)];
    const problem = { ratios: [ratio([1], 0, [1], 1)], constraints, upper: [9], integer: [0] };
    return assertEverywhere(problem, 0.8, [4]);
  });

  it("are not trapped at an integer point that misses a constraint by 1e-11", () =>
    assertEverywhere(
      {
        sense: "maximize",
        ratios: [ratio([-3, 4], 8, [0.5, -1], 1.5), ratio([2, 1], -1, [1, -3], 4)],
        constraints: [row([1.00000000002, -2.00000000002], ">=", -2)],
        upper: [1, 1],
        integer: [0, 1],
      },
      10,
      [1, 1],
    ));

  it("are infeasible where only fractions fit, however wide the box", async () => {
    const base = { ratios: [ratio([1, 0], 0, [0, 1], 1)], upper: [1e9, 1e9], integer: [0, 1] };
    const CASES = [
      { constraints: [row([2, -2], "=", 1)] },
      { constraints: [row([1.5, -3], ">=", 0.25), row([1, -2], "<=", 0.75)] },
      { lower: [0.2, 0], upper: [0.8, 1] },
    ];
    for (const changes of CASES) {
      for (const relaxation of RELAXATIONS) {
        const options = { relaxation, maxIterations: 100 };
        assertEquals(await statusOf({ ...base, ...changes }, options), "infeasible");
      }
    }
  });
});

describe("a ratio constraint, under every relaxation,", () => {
  // x − y + 1/(y + 1) is to be greatest.
  const BASE = {
    sense: "maximize",
    ratios: [ratio([0, 0], 1, [0, 1], 1)],
    linear: { c: [1, -1] },
    lower: [0, 1],
    upper: [12, 4],
  };
  const X_OVER_Y = ratio([1, 0], 0, [0, 1], 0);
  const limited = (...limits) => ({ ...BASE, ratioConstraints: limits });

  it("caps a ratio", () => assertEverywhere(limited(limit(X_OVER_Y, "<=", 3)), 8.2, [12, 4]));

  it("fixes a ratio", () => assertEverywhere(limited(limit(X_OVER_Y, "=", 0.5)), 0, [0.5, 1]));

  it("turns with a negative denominator", () =>
    assertEverywhere(limited(limit(ratio([1, 0], 0, [0, -1], 0), ">=", -3)), 8.2, [12, 4]));

  it("bounds the region", () =>
    assertEverywhere({ ...limited(limit(X_OVER_Y, "<=", 3)), upper: [null, 4] }, 8.2, [12, 4]));

  it("keeps the objective's denominator from zero", () => {
    const problem = {
      ...limited(limit(X_OVER_Y, ">=", 2)),
      ratios: [ratio([0, 0], -1, [1, 0], 0)],
    };
    return assertEverywhere(problem, 11 - 1 / 12, [12, 1]);
  });

  it("that nothing meets is infeasible", async () => {
    assertEquals(await statusOf(limited(limit(X_OVER_Y, ">=", 12.001))), "infeasible");
  });
});

describe("one ratio on an unbounded region", () => {
  const maximum = (one, rest) => ({ sense: "maximize", ratios: [one], ...rest });
  const INTEGERS = { integer: [0, 1] };

  it("is solved at the root", async () => {
    const constraints = [row([1, 0], "<=", 3), row([0, -1], "<=", -0.5)];
    const problem = maximum(ratio([1, 0], 0, [0, 1], 0), { constraints });
    assertEquals((await assertOptimum(problem, 6)).iterations, 1);
  });

  it("may have a constant beside it, free variables and a ratio constraint", () =>
    assertOptimum({
      ratios: [ratio([1, 0], 0, [0, 1], 1)],
      linear: { c: [0, 0], constant: 10 },
      ratioConstraints: [limit(ratio([1, 1], 5, [0, 1], 2), ">=", 0.5)],
      lower: [null, 0],
    }, 6));

  it("gives a finite point within the gap of a value that is only approached", async () => {
    for (const rest of [{}, INTEGERS, { ...INTEGERS, constraints: [row([3, -7], "=", 1)] }]) {
      const problem = maximum(ratio([2, 0], 1, [1, 0], 3), { upper: [null, null], ...rest });
      assert((await assertOptimum(problem, 2)).value < 2);
    }
  });

  it("is proved where a constraint that does not matter gets a speck of weight", () =>
    assertOptimum(
      maximum(ratio([6.5415, 0], 5.2332, [0, 0], 13.083), {
        constraints: [
          row([1.9908, 3.9816], ">=", 1.4930999999999999),
          row([-17.0794, 34.1588], ">=", 8.5397),
          row([21.3216, 0], "<=", 15.9912),
        ],
        lower: [-1, -1],
      }),
      0.775,
    ));

  it("is unbounded, with no figures, where it grows without end", async () => {
    for (const rest of [{}, INTEGERS]) {
      const problem = maximum(ratio([1, 0], 0, [0, 1], 1), { upper: [null, 1], ...rest });
      const { status, value, bound, x } = await audited(problem);
      assertEquals([status, value, bound, x], ["unbounded", null, null, null]);
    }
  });

  it("is unbounded along a constraint whose slope no double gives", async () => {
    const constraints = [row([3, -7], "=", 1)];
    for (const rest of [{}, INTEGERS]) {
      const problem = maximum(ratio([1, 0], 0, [3, -7], 1), { constraints, ...rest });
      assertEquals(await statusOf(problem), "unbounded");
    }
  });

  it("is not unbounded where constraints or the denominator close in, however slowly", async () => {
    for (const narrowing of [2 ** -32, 2 ** -42, 2 ** -52]) {
      const wedge = [row([1, -1], "<=", 0), row([narrowing - 1, 1], "<=", 1)];
      const problems = [
        maximum(ratio([1, 0], 0, [0, 0], 1), { constraints: wedge }),
        maximum(ratio([1, 0], 0, [1, narrowing - 1], 1), { constraints: [row([1, -1], "=", 0)] }),
      ];
      for (const problem of problems) {
        const { status, bound } = await audited(problem);
        assert(status === "optimal" || status === "unproven", status);
        assert(bound === null || bound >= 1 / narrowing, `${bound}`);
      }
    }
  });

  it("is not unbounded where it has no integer point", async () => {
    const growing = (...constraints) =>
      maximum(ratio([1, 0, 0], 0, [0, 0, 0], 1), { constraints, integer: [0, 1] });
    assertEquals(await statusOf(growing(row([2, -2, 0], "=", 1))), "infeasible");
    const strip = growing(row([4, -4, 1], "=", 2), row([0, 0, 1], "<=", 1));
    assert(["infeasible", "unproven"].includes(await statusOf(strip)));
  });

  it("has its integer optimum away from the fractional one", async () => {
    // Each unit of x and of y costs more than the ratio's value, so the least cover wins.
    const constraints = [row([2, 3], ">=", 7.5)];
    const problem = { ratios: [ratio([5, 8], 0, [0.1, 0.1], 10)], constraints, ...INTEGERS };
    assertEquals((await assertOptimum(problem, 20 / 10.4)).x, [4, 0]);
  });

  it("branches on binary variables beside an endless one", async () => {
    // One of two plants gives a capacity of 2. More can be bought, but at a loss.
    const problem = maximum(ratio([-1, -1, 4, -1], 0, [1, 2, 1, 0], 1), {
      constraints: [row([-2, -2, 1, -0.1], "<=", 0), row([2, 2, 0, 0], "<=", 3)],
      upper: [1, 1, null, null],
      integer: [0, 1],
    });
    const { x, value } = await assertOptimum(problem, 7 / 4);
    assertAlmostEquals(value, valueOf(problem, [1, 0, 2, 0]), 1e-9);
    assertEquals(x.slice(0, 2), [1, 0]);
  });

  it("goes on from a checkpoint", async () => {
    const constraints = [row([2, 3, 0], ">=", 7.5), row([1, 0, -1], "<=", 0)];
    const ratios = [ratio([4, 8, 1], 0, [0.1, 0.1, 0], 10)];
    const problem = ratioProblem({ ratios, constraints, upper: [3, 9, null], ...INTEGERS });
    const first = problem.solve({ maxIterations: 1 });
    assertEquals((await first).status, "iteration_limit");
    const { status, x } = await problem.solve({ resume: structuredClone(first.checkpoint()) });
    assertEquals([status, x], ["optimal", [1, 2, 1]]);
  });

  it("may have a pole between its integer points", () =>
    assertOptimum(maximum(ratio([0, 0], 1, [1, -1], 0), { constraints: WEDGE, ...INTEGERS }), 1));

  it("agrees with the same problem in finite boxes", () =>
    forAll(
      recipes(["plain", "equalities", "ratio constraints", "mixed", "integers"]),
      200,
      checkOpen,
    ));
});
