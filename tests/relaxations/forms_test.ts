import { assert, assertEquals, assertNotEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { audited } from "../support/audit.ts";
import { LIES, lying } from "../support/engines.ts";
import { formProblem, FORMS } from "../support/form_problems.ts";
import { checkForm, checkFormBlindfolded } from "../support/form_properties.ts";
import { checkSound, forSeeds } from "../support/properties.ts";

for (const kind of Object.keys(FORMS)) {
  describe(`random problems of ${kind}`, () => {
    it("agree with enumeration, and with points near the poles and far out", async () => {
      let proved = 0;
      await forSeeds(40, async (seed) => proved += +(await checkForm(kind, seed) === "optimal"));
      assert(proved >= 24, `Only ${proved} were proved`);
    });

    it("keep their best point within the bound when it is hidden from the search", () =>
      forSeeds(8, async (seed) => {
        const margin = [1e-9, 0.1, Infinity][seed % 3];
        await checkFormBlindfolded(kind, seed, margin, "envelope");
        await checkFormBlindfolded(kind, seed, margin, "squares");
      }));

    it("keep true bounds when the LP engine lies", () =>
      forSeeds(8, (seed) => {
        const lies = Object.values(LIES), engines = lying(lies[seed % lies.length], 0.3, seed);
        return checkForm(kind, seed, { maxIterations: 20 }, engines);
      }));
  });
}

describe("an LP engine's point at infinity", () => {
  it("is no witness of a zero denominator", async () => {
    const engines = lying(LIES["gives a point that is not a number"], 0.3, 25052);
    const { problem } = formProblem("scores in decimals", 25052);
    const { points = [] } = await audited(problem, { maxIterations: 40 }, engines).catch((error) =>
      error
    );
    // Its denominators are zero only where the first two variables are.
    assertEquals(points.map((x) => x.slice(0, 2)), [[0, 0]]);
  });

  it("proves no sign of a denominator, so a feasible problem is not called infeasible", async () => {
    const engines = lying(LIES["gives a point that is not a number"], 0.3, 105584);
    const recipe = { kind: "free variables", n: 4, p: 5, m: 1, seed: 105584 };
    const [{ status }] = await checkSound(recipe, [{ maxIterations: 30 }], engines);
    assertNotEquals(status, "infeasible");
  });
});
