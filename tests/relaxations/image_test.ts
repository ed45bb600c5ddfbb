import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ratioProblem } from "../../mod.ts";
import { assertOptimum } from "../support/audit.ts";
import { itBoundsContinuousProblems } from "../support/continuous_relaxations.ts";
import { ratio, row } from "../support/known.ts";
import { checkSound } from "../support/properties.ts";
import { sparseProblem } from "../support/sparse_problems.ts";

describe("the image", () => {
  itBoundsContinuousProblems("image");

  it("proves an optimum at which a ratio is exactly 0", () => {
    // On y = 29/16 + x − z/4 the second ratio is −1 + 1/(10 − 2y), and the first is least at x = 1.
    const problem = {
      ratios: [ratio([-3, 0, 0], 3, [3, 0, 0], 3), ratio([0, 2, 0], -9, [0, -2, 0], 10)],
      constraints: [row([-4, 4, 1], "=", 7.25)],
      upper: [1, 3, 4],
    };
    return assertOptimum(problem, -1 + 1 / 6.375, { relaxation: "image" });
  });

  it("needs few boxes where the best point leaves each ratio a narrow range", async () => {
    const kind = "denominators that only rows keep from zero";
    const recipe = { kind, n: 3, p: 4, m: 3, seed: 838192155 };
    const [image] = await checkSound(recipe, [{ relaxation: "image", maxIterations: 100 }, {}]);
    assertEquals(image.status, "optimal");
  });

  it("is the default for three ratios on a large sparse region, and agrees with the envelope", async () => {
    const problem = sparseProblem("covering", 120, 3, 4), solver = ratioProblem(problem).solve();
    const envelope = await ratioProblem(problem).solve({ relaxation: "envelope" });
    const { status, value, bound } = await solver;
    assertEquals([status, solver.checkpoint().relaxation], ["optimal", "image"]);
    assertAlmostEquals(value, envelope.value, 2e-6 * value);
    assert(bound <= envelope.value && envelope.bound <= value);
  });
});
