import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { generated } from "../../examples/families.ts";
import { ratioProblem } from "../../mod.ts";
import { assertOptimum } from "../support/audit.ts";
import { itBoundsContinuousProblems } from "../support/continuous_relaxations.ts";
import { ratio, row } from "../support/known.ts";

async function firstChoiceFor(problem) {
  const solver = ratioProblem(problem).solve({ maxIterations: 1 });
  await solver;
  return solver.checkpoint().relaxation;
}

describe("the projection", () => {
  itBoundsContinuousProblems("projection");

  it("is the default where the denominators rise together, and needs fewer LPs than the envelope", async () => {
    const problem = generated("wide-8-20-100-2");
    const envelope = await ratioProblem(problem).solve({ relaxation: "envelope" });
    const { status, value, bound, statistics } = await ratioProblem(problem).solve();
    assertEquals([status, await firstChoiceFor(problem)], ["optimal", "projection"]);
    assertAlmostEquals(value, envelope.value, 2e-6 * value);
    assert(bound <= envelope.value && envelope.bound <= value);
    assert(statistics.lps < envelope.statistics.lps);
  });

  it("leaves a problem to the envelope if its denominators share no variable, or every bound would be a row", async () => {
    const problem = generated("wide-4-10-60-1");
    const ratios = problem.ratios.map((one, i) => ({
      ...one,
      d: one.d.map((d, j) => j % 4 === i ? d : 0),
    }));
    assertEquals(await firstChoiceFor({ ...problem, ratios }), "envelope");
    assertEquals(await firstChoiceFor({ ...problem, lower: 1e-4 }), "envelope");
  });

  it("is the default for two ratios only where the region reaches far", async () => {
    // Each of x and y is a sum of six variables, which are too many for the expansion.
    const spread = (pair) => pair.flatMap((a) => new Array(6).fill(a));
    const ratios = [[[1, 4], [1, 1]], [[9, 1], [1, 3]]]
      .map(([c, d]) => ratio(spread(c), 90, spread(d), 1));
    const far = { ratios, upper: 1e10 };
    assertEquals(await firstChoiceFor({ ratios, upper: 10 }), "envelope");
    assertEquals(await firstChoiceFor(far), "projection");
    // With s = y/x the sum tends to 4 − 3/(1 + s) + 1/3 + (26/3)/(1 + 3s), least where this holds.
    const k = Math.sqrt(26 / 3), s = (k - 1) / (3 - k);
    await assertOptimum(far, (1 + 4 * s) / (1 + s) + (9 + s) / (1 + 3 * s), { maxIterations: 50 });
  });

  it("solves a problem whose denominators only a constraint keeps from zero", () => {
    // With s = x − y in [1, 4], 4/s + s is least at s = 2.
    const problem = {
      ratios: [ratio([0, 0], 4, [1, -1], 0)],
      linear: { c: [1, -1] },
      constraints: [row([1, -1], ">=", 1)],
      upper: 4,
    };
    return assertOptimum(problem, 4, { relaxation: "projection" });
  });

  it("keeps a variable at a bound other than 0, and one that a constraint holds up", () => {
    // Each ratio rises with x and with y, so the least is at x = 1/2 and y = 1: 3.5/3.5 + 4.5/2.5.
    const problem = {
      ratios: [ratio([3, 2, 5], 0, [1, 1, 1], 2), ratio([3, 3, 4], 0, [1, 1, 1], 1)],
      constraints: [row([0, 1, 0], ">=", 1)],
      lower: [0.5, 0, 0],
      upper: 2,
    };
    return assertOptimum(problem, 2.8, { relaxation: "projection" });
  });

  it("ends under the default with a rule that divides only variables", async () => {
    const problem = generated("wide-4-3-16-1"), n = 16;
    const widest = {
      name: "widest variable",
      branch({ lower, upper }) {
        const widths = upper.slice(0, n).map((high, j) => high - lower[j]);
        const index = widths.indexOf(Math.max(...widths));
        return { index, at: lower[index] + widths[index] / 2 };
      },
    };
    const { value } = await ratioProblem(problem).solve({ relaxation: "envelope" });
    assertEquals(await firstChoiceFor(problem), "projection");
    await assertOptimum(problem, value, { plugins: [widest], maxIterations: 20_000 });
  });
});
