import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ratioProblem } from "../../mod.ts";
import known from "../fixtures/checkpoints_v2.json" with { type: "json" };
import { assertOptimum } from "../support/audit.ts";
import { DIAMOND, SIMPLEX } from "../support/known.ts";

const CASES = [
  ...known.map(({ about, problem, optimum }) => ({ relaxation: about, problem, optimum })),
  { relaxation: "expansion", ...SIMPLEX },
  { relaxation: "envelope", ...DIAMOND },
];

describe("with tightening or heuristics turned off", () => {
  for (const [k, { relaxation, problem, optimum }] of CASES.entries()) {
    it(`the optimum is still proved: ${relaxation}, problem ${k}`, async () => {
      for (
        const off of [{ tightening: false }, { heuristics: false }, {
          tightening: false,
          heuristics: false,
        }]
      ) {
        await assertOptimum(problem, optimum, { relaxation, ...off });
      }
    });

    it(`a box differs from its parent in the coordinate that was cut alone: ${relaxation}, problem ${k}`, async () => {
      const steps = await Array.fromAsync(
        ratioProblem(problem).solve({ relaxation, tightening: false, maxIterations: 100 }),
      );
      const divided = new Map(steps.slice(1).map((step) => [step.node.id, step]));
      const children = [...divided.values()].filter(({ node }) => node.parent !== null);
      assert(children.length > 0);
      for (const { node } of children) {
        const { node: parent, split } = divided.get(node.parent);
        const others = (ends) => ends.toSpliced(split.index, 1);
        assertEquals([others(node.lower), others(node.upper)], [
          others(parent.lower),
          others(parent.upper),
        ]);
      }
    });
  }

  it("the first point is one that a bound came across, with no descent from it", async () => {
    const first = (heuristics) =>
      ratioProblem(SIMPLEX.problem).solve({
        relaxation: "expansion",
        heuristics,
        maxIterations: 1,
      });
    assert((await first(true)).value < (await first(false)).value - 1e-3);
  });
});
