import { assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
import { assertOptimum, audited } from "../support/audit.ts";
import { KNOWN, PAPER, ratio, row } from "../support/known.ts";
import { dice } from "../support/random_problems.ts";
import * as transforms from "../support/transforms.ts";

const SCALES = [1e-12, 3e-7, 7e5, 1e12];

/** Calls `check` on each known problem, with its number of variables. */
async function forKnown(check) {
  for (const { problem, optimum } of Object.values(KNOWN)) {
    await check(problem, optimum, transforms.countOf(problem));
  }
}

for (const relaxation of ["auto", "envelope", "expansion"]) {
  describe(`under the relaxation ${relaxation}, the optimum is the same`, () => {
    const same = (problem, optimum) => assertOptimum(problem, optimum, { relaxation });
    const { pick } = dice(1), anyScale = () => pick(SCALES) * pick([1, -1]);

    it("with any one variable in units from 1e-12 to 1e12", () =>
      forKnown(async (problem, optimum, n) => {
        for (const [k, scale] of SCALES.entries()) {
          const factors = times(n, (j) => j === k % n ? scale : 1);
          await same(transforms.rescaleVariables(problem, factors), optimum);
        }
      }));

    it("with the constraints, or both halves of each ratio, in such units", () =>
      forKnown(async (problem, optimum) => {
        for (const scale of SCALES) {
          await same(transforms.rescaleRows(problem, () => scale), optimum);
          await same(transforms.rescaleHalves(problem, () => scale), optimum);
        }
      }));

    it("with every variable, constraint and ratio in units of its own", () =>
      forKnown(async (problem, optimum, n) => {
        for (let round = 0; round < 4; round++) {
          const scaled = transforms.rescaleVariables(problem, times(n, anyScale));
          const rows = transforms.rescaleRows(scaled, anyScale);
          await same(transforms.rescaleHalves(rows, anyScale), optimum);
        }
      }));

    it("with the variables shifted by 10,000 times the region's width", () =>
      forKnown(async (problem, optimum, n) => {
        for (const offset of [10_000, -10_000.3]) {
          await same(transforms.shift(problem, times(n, (j) => offset * (-1) ** j)), optimum);
        }
      }));

    it("with a box from 1e9 to 1e30 around the constraints", () =>
      forKnown(async (problem, optimum, n) => {
        for (const huge of problem.upper ? [] : [1e9, 1e15, 1e19, 1e30]) {
          const lower = problem.lower?.map(() => -huge);
          await same({ ...problem, lower, upper: times(n, () => huge) }, optimum);
        }
      }));

    it("but for its scale, with the objective in units from 1e-12 to 1e12", () =>
      forKnown(async (problem, optimum) => {
        for (const scale of SCALES) {
          const scaled = transforms.rescaleObjective(problem, scale);
          const { status, value } = await audited(scaled, { relaxation, relativeGap: 1e-6 });
          assertEquals(status, "optimal");
          assertAlmostEquals(value / scale, optimum, 1.1e-6 * Math.abs(optimum));
        }
      }));
  });
}

describe("units", () => {
  it("do not matter to the paper's method, which halves the widest range", async () => {
    for (const scale of SCALES) {
      const scaled = transforms.rescaleVariables(PAPER.problem, [scale, scale, scale]);
      const problem = transforms.rescaleHalves(
        transforms.rescaleRows(scaled, () => scale),
        () => 9,
      );
      await assertOptimum(problem, PAPER.optimum, { relaxation: "shen-li" });
    }
  });

  it("do not matter on an unbounded region", async () => {
    // (x + 2y + 3)/(2x + y + 1) tends to 2/3 along y = x/4 + 1, and is above it everywhere.
    const problem = { ratios: [ratio([1, 2], 3, [2, 1], 1)], constraints: [row([-1, 4], ">=", 4)] };
    for (const first of SCALES) {
      for (const second of SCALES) {
        const scaled = transforms.rescaleVariables(problem, [first, second]);
        await assertOptimum(transforms.rescaleRows(scaled, () => first), 2 / 3);
      }
    }
  });
});
