import { assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
import { ratioProblem } from "../../mod.ts";
import ordinary from "../fixtures/ordinary.json" with { type: "json" };
import { assertOptimum, audited, RELAXATIONS } from "../support/audit.ts";
import { ratio, row } from "../support/known.ts";

describe("models as people type them", () => {
  for (const { name, problem, optimum } of ordinary) {
    it(`are proved at their right value: ${name}`, () => assertOptimum(problem, optimum));
  }

  it("blend any two grades to the decimal mean that they make", async () => {
    for (const [first, second] of times(60, (k) => [81 + k % 19, 1 + k % 7])) {
      const mean = (first + 80 * second) / (1 + second);
      const problem = {
        ratios: [ratio([3, 1], 0, [1, 1], 0)],
        constraints: [row([1, 1], "=", 1 + second)],
        ratioConstraints: [{
          ...ratio([first / 100, 0.8], 0, [1, 1], 0),
          op: "=",
          value: mean / 100,
        }],
        upper: [9, 9],
        integer: [0, 1],
      };
      for (const relaxation of RELAXATIONS) {
        assertEquals((await audited(problem, { relaxation })).x, [1, second]);
      }
    }
  });

  for (const M of [1e6, 1e9, 1e12, 1e15]) {
    it(`keep a limit that a big M of ${M} switches on`, async () => {
      const problem = {
        sense: "maximize",
        ratios: [ratio([1, 1, 0], 0, [0, 0, 0], 1)],
        constraints: [row([1, 2, M], "<=", M + 5), row([1, 1, -M], "<=", 3)],
        upper: [5.0004, 7, 1],
        integer: [2],
      };
      await assertOptimum(problem, 5);
    });
  }

  it("are not infeasible on an unbounded region for the rounding of decimals alone", async () => {
    const constraints = [
      row([0.1, -0.1], ">=", 0.01),
      row([0.3, -0.3], "<=", 0.03),
      row([0.7, -0.7], "=", 0.07),
    ];
    const { status } = await audited({ linear: { c: [1, -1] }, constraints, lower: [null, null] });
    assertEquals(status === "infeasible", false);
  });

  it("are solved near the apex if no ratio constraint keeps another's denominator from zero", async () => {
    const each = (c, d) => ({ ...ratio(c, 0, d, 0), op: "<=", value: 2 });
    const problem = {
      linear: { c: [1, 1] },
      ratioConstraints: [each([1, 0], [0, 1]), each([0, 1], [1, 0])],
      upper: [1, 1],
    };
    const { status, value } = await audited(problem);
    assertEquals([status, value > 0 && value <= 1e-6], ["optimal", true]);
  });
});

describe("convex terms whose coefficients were written with 15 digits", () => {
  it("are still taken as convex", async () => {
    // Each term is k · (T/D − 1) for D = T − 4a − b, so equal loads are best.
    const k = 1 / 25.7,
      written = (value) => +value.toPrecision(15),
      problem = ratioProblem().box(0, 9);
    const vector = (link, a, b) => [0, 1, 2].flatMap((other) => other === link ? [a, b] : [0, 0]);
    for (const link of [0, 1, 2]) {
      problem.ratio(vector(link, written(4 * k), written(k)), 0, vector(link, -4, -1), 50);
    }
    problem.subjectTo([[4, 1, 4, 1, 4, 1]], ">=", [60]);
    const { status, value } = await problem.solve({ relaxation: "convex" });
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 3 * k * 20 / 30, 1e-6);
  });
});
