import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
import { Lp } from "../../lib/lp/lp.ts";
import { affineOf } from "../../lib/model/affine.ts";
import { Diagonals } from "../../lib/relaxations/envelope/diagonals.ts";
import { LiftedBox } from "../../lib/relaxations/envelope/lifted_box.ts";
import { ratioProblem } from "../../mod.ts";
import { assertUnbeaten } from "../support/audit.ts";
import { compare, exactValue } from "../support/exact.ts";
import { checkBlindfolded } from "../support/properties.ts";
import { dice } from "../support/random_problems.ts";

/** One ratio, whose r, N, D and plane are the LP's indices 0 to 3. */
function oneRatio() {
  const lifted = new LiftedBox(0, 1), free = affineOf([], 0);
  const region = { n: 0, rows: [], lower: [], upper: [], unit: new Float64Array(0) };
  const lp = new Lp(region, { extras: 1, affines: [free, free], links: [[0, 2, 1]] });
  const diagonals = new Diagonals(lifted, lp, 3);
  const aim = (s, t, L, U) => {
    lifted.lower.set([L, s]);
    lifted.upper.set([U, t]);
    [lp.lower[0], lp.upper[0], lp.lower[2], lp.upper[2]] = [s, t, L, U];
    return diagonals.aim(0);
  };
  return { lp, diagonals, aim };
}

describe("a diagonal's plane", () => {
  it("errs half as much as McCormick's at the centre of a disc", () => {
    // The unit disc about r = 5, D = 3, where McCormick's planes allow N up to 15 + 1.
    const { lp, diagonals, aim } = oneRatio();
    aim(4, 6, 2, 4);
    diagonals.raise(0, 8 - Math.SQRT2);
    diagonals.cap(0, 8 + Math.SQRT2);
    diagonals.write(0, 2);
    const [a, b] = lp.linkCoefficient;
    assertAlmostEquals(lp.upper[3] - 5 * a - 3 * b, 15.5, 1e-12);
  });

  it("holds exactly where it touches N = r·D, also after the diagonal has turned", () => {
    for (let seed = 1; seed <= 500; seed++) {
      const { draw, pick } = dice(seed), { lp, diagonals, aim } = oneRatio();
      const r = draw(-1, 1) * pick([1e-6, 1, 1e6]) || 1, D = draw(1, 2) * pick([1e-6, 1, 1e6]);
      const dr = Math.abs(r) * pick([1e-9, 0.1, 5]), dD = D * pick([1e-9, 0.1, 0.9]);
      aim(r - dr, r + dr, D - dD, D + dD);
      const along = r + diagonals.slope[0] * D;
      diagonals.raise(0, along - 2 * Number.EPSILON * (Math.abs(r) + diagonals.slope[0] * D));
      const narrower = pick([1, 0.3]);
      aim(r - dr, r + dr, D - narrower * dD, D + narrower * dD);
      diagonals.write(0, 2);
      const [a, b] = lp.linkCoefficient;
      const link = exactValue({ linear: { c: [a, b, r], constant: 0 } }, [r, D, D]);
      assert(compare(link, lp.upper[3]) <= 0 && lp.upper[3] < Infinity, `seed ${seed}`);
    }
  });

  it("is withdrawn when the next node is bounded", () => {
    const { lp, diagonals, aim } = oneRatio();
    aim(4, 6, 2, 4);
    diagonals.write(0, 2);
    diagonals.forget();
    diagonals.write(0, 2);
    assertEquals(lp.upper[3], Infinity);
  });
});

describe("the envelope, on enough ratios for its tightening to be slow", () => {
  const problemOf = (seed) => {
    const { draw } = dice(seed), vector = () => times(6, () => draw(0, 10));
    return {
      ratios: times(
        12,
        () => ({ c: vector(), alpha: draw(0, 1), d: vector(), gamma: draw(0.1, 1) }),
      ),
      constraints: times(4, () => ({ a: vector(), op: "<=", b: draw(1, 10) })),
    };
  };

  it("proves no bound that the expansion's best point beats", async () => {
    for (let seed = 1; seed <= 3; seed++) {
      const problem = problemOf(seed);
      const { x } = await ratioProblem(problem).solve({ relaxation: "expansion" });
      const solution = await ratioProblem(problem).solve({ relaxation: "envelope" });
      assertEquals(solution.status, "optimal");
      assertUnbeaten(problem, solution, [x.map((value) => value * (1 - 1e-9))], `seed ${seed}`);
    }
  });

  it("keeps the optimum while the incumbent is a little worse", async () => {
    for (let seed = 1; seed <= 10; seed++) {
      const recipe = { kind: "plain", n: 6, p: 10, m: 4, seed };
      await checkBlindfolded(recipe, [{ relaxation: "envelope", maxIterations: 10 }], 1e-3);
    }
  });
});
