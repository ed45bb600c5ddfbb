import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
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
