import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { generated } from "../../examples/families.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { assertOptimum, audited } from "../support/audit.ts";
import { highsOnly, LIES, lying } from "../support/engines.ts";
import { PAPER, SIMPLEX } from "../support/known.ts";
import {
  assertDecided,
  checkBlindfolded,
  checkInvariant,
  checkSound,
  forAll,
  imageMethods,
  MEDIUM,
  recipes,
} from "../support/properties.ts";
import { CONTINUOUS_KINDS } from "../support/random_problems.ts";
import { sparseProblem } from "../support/sparse_problems.ts";

const IMAGE = { relaxation: "image", maxIterations: 2000 };

describe("the image", () => {
  it("proves the known optima", async () => {
    for (const { problem, optimum } of [PAPER, SIMPLEX]) {
      await assertOptimum(problem, optimum, IMAGE);
    }
  });

  it("is sound on continuous problems of every kind, and decides them", () =>
    forAll(recipes(CONTINUOUS_KINDS), 100, async (recipe) => {
      assertDecided((await checkSound(recipe, [IMAGE, imageMethods(30)[1], {}]))[0]);
    }));

  it("is sound with 20 to 100 variables", () =>
    forAll(recipes(CONTINUOUS_KINDS, MEDIUM), 16, async (recipe) => {
      const envelope = { relaxation: "envelope", maxIterations: 2 };
      await checkSound(recipe, [imageMethods(5)[0], envelope]);
    }));

  it("proves the known optimum with HiGHS as the only engine", () =>
    assertOptimum(SIMPLEX.problem, SIMPLEX.optimum, IMAGE, highsOnly));

  for (const margin of [1e-9, 0.1, Infinity]) {
    it(`keeps its bounds, with no gap allowed, if no point is found within ${margin} of the best`, () =>
      forAll(
        recipes(CONTINUOUS_KINDS),
        40,
        (recipe) => checkBlindfolded(recipe, imageMethods(20), margin),
      ));
  }

  for (const [name, lie] of Object.entries(LIES)) {
    it(`keeps its bounds with an engine that ${name}`, () =>
      forAll(recipes(CONTINUOUS_KINDS), 12, async (recipe) => {
        await checkSound(recipe, imageMethods(8), lying(lie, 0.3, recipe.seed));
      }));
  }

  it("gives the same answer after permuting, rescaling, shifting and negating", () =>
    forAll(recipes(CONTINUOUS_KINDS), 50, (recipe) => checkInvariant(recipe, IMAGE)));

  it("is the default for three ratios on a large sparse region, and agrees with the envelope", async () => {
    const problem = sparseProblem("covering", 120, 3, 4), solver = ratioProblem(problem).solve();
    const envelope = await ratioProblem(problem).solve({ relaxation: "envelope" });
    const { status, value, bound } = await solver;
    assertEquals([status, solver.checkpoint().relaxation], ["optimal", "image"]);
    assertAlmostEquals(value, envelope.value, 2e-6 * value);
    assert(bound <= envelope.value && envelope.bound <= value);
  });

  it("goes on from a checkpoint, which holds none of its cuts", async () => {
    const problem = generated("wide-5-10-20-1");
    const solver = ratioProblem(problem).solve({ relaxation: "image", maxIterations: 3 });
    assertEquals((await solver).status, "iteration_limit");
    const { value } = await audited(problem, { relaxation: "envelope" });
    await assertOptimum(problem, value, {
      resume: JSON.parse(JSON.stringify(solver.checkpoint())),
    });
  });

  it("says that it takes no integers", async () => {
    const error = await assertRejects(
      () => audited({ ...SIMPLEX.problem, integer: [0] }, IMAGE),
      RatioError,
      "continuous variables",
    );
    assertEquals([error.code, error.path], ["invalid_input", "options.relaxation"]);
  });
});
