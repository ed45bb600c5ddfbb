import { assert } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  assertDecided,
  BINARY,
  checkBlindfolded,
  checkInvariant,
  checkSound,
  forAll,
  MEDIUM,
  methods,
  recipes,
  SMALL,
} from "../support/properties.ts";
import { KINDS } from "../support/random_problems.ts";

const ALL_KINDS = Object.keys(KINDS);
const STANDARD = { maxIterations: 20_000 };

describe("under every relaxation and both branching rules", () => {
  for (const kind of ALL_KINDS) {
    it(`no feasible point beats a bound, and the default decides: ${kind}`, () =>
      forAll(recipes([kind], kind === "binary choices" ? BINARY : SMALL), 25, async (recipe) => {
        const [standard] = await checkSound(recipe, [STANDARD, ...methods(200, 25)]);
        assertDecided(standard);
      }));
  }

  it("integer problems end at the value that enumeration gives", () =>
    forAll(recipes(["integers", "binary choices"]), 100, async (recipe) => {
      (await checkSound(recipe, methods(5000, 5000))).forEach(assertDecided);
    }, 2));

  for (const margin of [1e-9, 0.1, Infinity]) {
    it(`bounds hold, with no gap allowed, if no point is found within ${margin} of the best`, () =>
      forAll(recipes(ALL_KINDS), 40, (recipe) => checkBlindfolded(recipe, methods(30, 6), margin)));
  }

  it("no relaxation's point beats another's bound, with 20 to 100 variables", () =>
    forAll(recipes(ALL_KINDS, MEDIUM), 16, async (recipe) => {
      const [standard] = await checkSound(recipe, [{ maxIterations: 100 }, ...methods(4, 2)]);
      assert(standard.status !== "unproven");
    }));
});

describe("permuting, rescaling, shifting and negating", () => {
  it("change nothing under the default relaxation", () =>
    forAll(recipes(ALL_KINDS), 400, (recipe) => checkInvariant(recipe, STANDARD)));

  for (const relaxation of ["envelope", "expansion"]) {
    it(`change nothing under the ${relaxation}`, () =>
      forAll(recipes(ALL_KINDS), 150, (recipe) => {
        return checkInvariant(recipe, { ...STANDARD, relaxation });
      }, 3));
  }
});
