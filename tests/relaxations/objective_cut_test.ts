import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { generated, times } from "../../examples/families.ts";
import { affineOf } from "../../lib/model/affine.ts";
import { rangeOf } from "../../lib/model/interval.ts";
import { LiftedBox } from "../../lib/relaxations/envelope/lifted_box.ts";
import { ObjectiveCut } from "../../lib/relaxations/envelope/objective_cut.ts";
import { WorkCounter } from "../../lib/task.ts";
import { ratioProblem } from "../../mod.ts";
import { assertOptimum, audited } from "../support/audit.ts";
import { LIES, lying } from "../support/engines.ts";
import { exactValue } from "../support/exact.ts";
import { ratio } from "../support/known.ts";
import {
  assertDecided,
  checkBlindfolded,
  checkInvariant,
  checkSound,
  forAll,
  recipes,
  underBothRules,
} from "../support/properties.ts";
import { dice, integerPoints, MILD_KINDS } from "../support/random_problems.ts";
import { resultOf } from "../support/tasks.ts";

/** The cut of ratios on a box, with each rate bounded by the ranges. */
function cutOf(terms, lower, upper, typical) {
  const region = { n: lower.length, lower, upper }, counter = new WorkCounter();
  const ratios = terms.map(({ c, alpha, d, gamma }) => {
    const denominator = affineOf(d, gamma), { low, high } = rangeOf(denominator, region);
    return { numerator: affineOf(c, alpha), denominator, least: low, most: high };
  });
  const problem = { region, ratios }, ranges = LiftedBox.root(problem);
  const cut = resultOf(ObjectiveCut.around(problem, ranges, Float64Array.from(typical), counter));
  resultOf(cut.raiseByRanges(counter));
  return cut;
}

/** Whether the first of two exact fractions is at most the second. */
const isAtMost = ([a, b], [c, d]) => (c * b - a * d) * b * d >= 0n;

describe("the objective's cut", () => {
  it("lets the curvatures of two ratios cancel", () => {
    // x/(4 + x) − x/(4 + x) is 0. On [0, 1] the ranges give the rate 1/5 − 1/4, and the lines
    // only the distance from the secant of 1/D to its tangent, (1/√4 − 1/√5)².
    const cut = cutOf([ratio([1], 0, [1], 4), ratio([-1], 0, [1], 4)], [0], [1], [0]);
    assertAlmostEquals(cut.affine(0).values[0], 1 / 5 - 1 / 4, 1e-14);
    const { terms, constant } = cut.linesFor(0);
    assertAlmostEquals(terms[0].weight + terms[1].weight, 0, 1e-15);
    assertAlmostEquals(constant, -((1 / 2 - 1 / Math.sqrt(5)) ** 2), 1e-14);
  });

  it("lies below the objective in exact arithmetic, also where it all but touches it", () => {
    for (let seed = 1; seed <= 300; seed++) {
      const { draw, pick } = dice(seed), slope = pick([0, 1e-14, 1e-7, 1]);
      const lower = times(2, () => pick([0, 0.1, -1e3 / 3]));
      const upper = lower.map((low) => low + pick([0, 0.7, 3]));
      const ratios = times(3, () => {
        const d = times(2, () => slope * draw(-1, 1));
        const gamma = draw(7, 9) - d[0] * lower[0] - d[1] * lower[1];
        return ratio(times(2, () => draw(-9, 9)), draw(-9, 9) * pick([1, 1e6]), d, gamma);
      });
      const cut = cutOf(ratios, lower, upper, lower.map((low, j) => pick([low, upper[j]])));
      for (const j of [0, 1, 2]) {
        const { terms, constant } = cut.linesFor(j);
        const c = [0, 1].map((k) => ratios.reduce((s, { d }, i) => s + terms[i].weight * d[k], 0));
        const at = ratios.reduce((sum, { gamma }, i) => sum + terms[i].weight * gamma, constant);
        const size = ratios.reduce((sum, _, i) => sum + 1e3 * Math.abs(terms[i].weight), 0);
        if (slope === 1) {
          cut.raise(j, rangeOf(affineOf(c, at), { lower, upper }).low - 1e-14 * size);
        }
      }
      const { values, constant } = cut.affine(0);
      for (const steps of integerPoints({ low: [0, 0], high: [2, 2] })) {
        const x = steps.map((step, j) => [lower[j], (lower[j] + upper[j]) / 2, upper[j]][step]);
        const below = exactValue({ linear: { c: [...values], constant } }, x);
        assert(isAtMost(below, exactValue({ ratios }, x)), `seed ${seed} at [${x}]`);
      }
    }
  });
});

describe("the envelope, on many ratios with mild denominators", () => {
  const many = recipes(MILD_KINDS, { n: [1, 6], p: [1, 5], m: [0, 4] });
  const methods = underBothRules("envelope", 10);

  it("agrees with the expansion and with enumeration", () =>
    forAll(many, 60, async (recipe) => {
      const solutions = await checkSound(recipe, [
        { relaxation: "envelope", maxIterations: 2000 },
        { relaxation: "expansion", maxIterations: 200 },
      ]);
      assertDecided(solutions[0]);
    }));

  for (const margin of [1e-9, 1e-3]) {
    it(`keeps the optimum while the incumbent is worse by ${margin}`, () =>
      forAll(many, 30, (recipe) => checkBlindfolded(recipe, methods, margin)));
  }

  it("keeps the optimum on the projection too", () => {
    const continuous = recipes(["many mild ratios"], { n: [1, 6], p: [1, 5], m: [0, 4] });
    const projection = underBothRules("projection", 10);
    return forAll(continuous, 30, (recipe) => checkBlindfolded(recipe, projection, 1e-4));
  });

  for (const [name, lie] of Object.entries(LIES)) {
    it(`keeps its bounds with an engine that ${name}`, () =>
      forAll(many, 4, async (recipe) => {
        await checkSound(recipe, [methods[0]], lying(lie, 0.3, recipe.seed));
      }));
  }

  it("gives the same answer after permuting, rescaling, shifting and negating", () =>
    forAll(many, 20, (recipe) => checkInvariant(recipe, { relaxation: "envelope" })));

  it("proves thirty ratios of forty variables at the root", async () => {
    const { status, iterations } = await audited(generated("square-30-60-40-1"));
    assertEquals([status, iterations], ["optimal", 1]);
  });

  it("goes on from a checkpoint that was made without the cut", async () => {
    const problem = generated("square-12-20-12-1");
    const { value } = await audited(problem, { relaxation: "expansion" });
    const solver = ratioProblem(problem)
      .solve({ relaxation: "envelope", tightening: false, maxIterations: 5 });
    assertEquals((await solver).status, "iteration_limit");
    await assertOptimum(problem, value, { resume: solver.checkpoint() });
  });
});
