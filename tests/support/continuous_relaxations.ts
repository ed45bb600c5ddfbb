/** The tests that the image and the projection share. */
import { assertEquals, assertRejects } from "@std/assert";
import { it } from "@std/testing/bdd";
import { generated } from "../../examples/families.ts";
import { RatioError, ratioProblem } from "../../mod.ts";
import { assertOptimum, audited } from "./audit.ts";
import { highsOnly, LIES, lying } from "./engines.ts";
import { PAPER, SIMPLEX } from "./known.ts";
import {
  assertDecided,
  checkBlindfolded,
  checkInvariant,
  checkSound,
  forAll,
  MEDIUM,
  recipes,
  underBothRules,
} from "./properties.ts";
import { CONTINUOUS_KINDS } from "./random_problems.ts";

export function itBoundsContinuousProblems(relaxation) {
  const options = { relaxation, maxIterations: 2000 };
  const methods = (maxIterations) => underBothRules(relaxation, maxIterations);

  it("proves the known optima", async () => {
    for (const { problem, optimum } of [PAPER, SIMPLEX]) {
      await assertOptimum(problem, optimum, options);
    }
  });

  it("is sound on continuous problems of every kind, and decides them", () =>
    forAll(recipes(CONTINUOUS_KINDS), 100, async (recipe) => {
      assertDecided((await checkSound(recipe, [options, methods(30)[1], {}]))[0]);
    }));

  it("is sound with 20 to 100 variables", () =>
    forAll(recipes(CONTINUOUS_KINDS, MEDIUM), 16, async (recipe) => {
      const envelope = { relaxation: "envelope", maxIterations: 2 };
      await checkSound(recipe, [methods(5)[0], envelope]);
    }));

  it("proves the known optimum with HiGHS as the only engine", () =>
    assertOptimum(SIMPLEX.problem, SIMPLEX.optimum, options, highsOnly));

  for (const margin of [1e-9, 0.1, Infinity]) {
    it(`keeps its bounds, with no gap allowed, if no point is found within ${margin} of the best`, () =>
      forAll(
        recipes(CONTINUOUS_KINDS),
        40,
        (recipe) => checkBlindfolded(recipe, methods(20), margin),
      ));
  }

  for (const [name, lie] of Object.entries(LIES)) {
    it(`keeps its bounds with an engine that ${name}`, () =>
      forAll(recipes(CONTINUOUS_KINDS), 12, async (recipe) => {
        await checkSound(recipe, methods(8), lying(lie, 0.3, recipe.seed));
      }));
  }

  it("gives the same answer after permuting, rescaling, shifting and negating", () =>
    forAll(recipes(CONTINUOUS_KINDS), 50, (recipe) => checkInvariant(recipe, options)));

  it("goes on from a checkpoint", async () => {
    const problem = generated("wide-5-10-20-1");
    const solver = ratioProblem(problem).solve({ relaxation, tightening: false, maxIterations: 3 });
    assertEquals((await solver).status, "iteration_limit");
    const { value } = await audited(problem, { relaxation: "envelope" });
    await assertOptimum(problem, value, {
      resume: JSON.parse(JSON.stringify(solver.checkpoint())),
    });
  });

  it("says that it takes no integers", async () => {
    const error = await assertRejects(
      () => audited({ ...SIMPLEX.problem, integer: [0] }, options),
      RatioError,
      "continuous variables",
    );
    assertEquals([error.code, error.path], ["invalid_input", "options.relaxation"]);
  });
}
