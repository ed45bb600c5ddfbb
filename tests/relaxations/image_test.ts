import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ratioProblem } from "../../mod.ts";
import { itBoundsContinuousProblems } from "../support/continuous_relaxations.ts";
import { sparseProblem } from "../support/sparse_problems.ts";

describe("the image", () => {
  itBoundsContinuousProblems("image");

  it("is the default for three ratios on a large sparse region, and agrees with the envelope", async () => {
    const problem = sparseProblem("covering", 120, 3, 4), solver = ratioProblem(problem).solve();
    const envelope = await ratioProblem(problem).solve({ relaxation: "envelope" });
    const { status, value, bound } = await solver;
    assertEquals([status, solver.checkpoint().relaxation], ["optimal", "image"]);
    assertAlmostEquals(value, envelope.value, 2e-6 * value);
    assert(bound <= envelope.value && envelope.bound <= value);
  });
});
