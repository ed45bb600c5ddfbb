import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { newEnvironment, release, standardEngines } from "../../lib/lp/engines.ts";
import { HighsEngine } from "../../lib/lp/highs.ts";
import { SafeLp } from "../../lib/lp/safe_lp.ts";
import { affineOf, valueAt } from "../../lib/model/affine.ts";
import { Draft } from "../../lib/model/draft.ts";
import { excess } from "../../lib/model/feasibility.ts";
import { copyBox } from "../../lib/model/interval.ts";
import { regionOf } from "../../lib/presolve/region.ts";
import { times } from "../../examples/families.ts";
import { assertOptimum, solverOf } from "../support/audit.ts";
import { decomposed, highsOnly, sparseOnly } from "../support/engines.ts";
import { KNOWN } from "../support/known.ts";
import { assertDecided, checkSound, forAll, MEDIUM, recipes } from "../support/properties.ts";
import { dice, KINDS } from "../support/random_problems.ts";
import { sparseProblem } from "../support/sparse_problems.ts";

const ALL_KINDS = Object.keys(KINDS);
/** Large enough for a working set, for long rows in a nucleus, and for linking columns. */
const SIZES = {
  transport: 36,
  assignment: 36,
  chain: 300,
  budget: 200,
  covering: 120,
  stock: 40,
  capacity: 400,
};

async function finish(task) {
  for (let step = task.next();; step = task.next()) {
    if (step.done) return step.value;
    await step.value;
  }
}

function regionFor(problem, { counter }) {
  const draft = new Draft();
  draft.read(problem);
  const model = draft.snapshot();
  return finish(regionOf(model, model.constraints, model, counter));
}

describe("the sparse simplex", () => {
  for (const [kind, size] of Object.entries(SIZES)) {
    it(`agrees with HiGHS on each LP as costs and bounds change: ${kind}`, async () => {
      const [own, other] = [newEnvironment(sparseOnly), newEnvironment(highsOnly)];
      const region = await regionFor(sparseProblem(kind, size, 1, 1), own), { n } = region;
      const lps = [new SafeLp(region, own), new SafeLp(region, other)];
      const { draw, int, chance, pick } = dice(size), claims = new Set();
      for (let round = 0; round < 16; round++) {
        const box = copyBox(region), share = round === 9 ? 1 : pick([0, 0, 0.02]);
        for (let j = 0; j < n; j++) if (chance(share)) box.upper[j] = box.lower[j];
        const cost = pick([() => draw(-1, 1), () => draw(0, 1), () => int(-1, 1)]);
        const costs = times(n, cost);
        if (kind === "capacity") costs.splice(0, 2, draw(0, size / 10), draw(0, size / 10));
        const affine = affineOf(costs, 0), bounds = [];
        for (const lp of lps) {
          lp.setBox(box);
          bounds.push(await finish(lp.minimize({ affine, weight: 1 })));
        }
        const [{ claim, x }] = lps, near = 1e-7 * (1 + Math.abs(bounds[1]));
        claims.add(claim);
        assertEquals(claim, lps[1].claim);
        assertEquals(bounds[0] === Infinity, bounds[1] === Infinity);
        if (claim !== "optimal") continue;
        assertAlmostEquals(bounds[0], bounds[1], near);
        assertAlmostEquals(valueAt(affine, x), bounds[1], near);
        assert(region.rows.every((row) => excess(row, valueAt(row.affine, x)) < 1e-7));
      }
      release(other.resources);
      assertEquals(claims, new Set(["optimal", "infeasible"]));
    });
  }

  it("finds the ray along which a ratio grows without end", async () => {
    const problem = {
      sense: "maximize",
      ratios: [{ c: [1, 0], alpha: 0, d: [0, 0], gamma: 1 }],
      constraints: [{ a: [1, -2], op: "<=", b: 2 }],
    };
    assertEquals((await solverOf(problem, {}, sparseOnly)).status, "unbounded");
  });
});

for (const [name, engines] of Object.entries({ sparseOnly, decomposed })) {
  describe(`with the engines ${name}, the solver`, () => {
    it("proves the known optima", async () => {
      for (const { problem, optimum } of Object.values(KNOWN)) {
        await assertOptimum(problem, optimum, { relaxation: "envelope" }, engines);
      }
    });

    it("is sound on problems of every kind, and decides them", () =>
      forAll(recipes(ALL_KINDS), 100, async (recipe) => {
        const options = { relaxation: "envelope", maxIterations: 2000 };
        assertDecided((await checkSound(recipe, [options], engines))[0]);
      }));

    it("decides a problem whose constant denominator makes four cuts coincide", async () => {
      const recipe = { kind: "one-way rows", n: 3, p: 4, m: 3, seed: 9282363 };
      assertDecided((await checkSound(recipe, [{ relaxation: "envelope" }], engines))[0]);
    });

    it("is sound with 20 to 100 variables", () =>
      forAll(recipes(ALL_KINDS, MEDIUM), 6, async (recipe) => {
        await checkSound(recipe, [{ relaxation: "envelope", maxIterations: 10 }], engines);
      }));
  });
}

describe("a large sparse problem", () => {
  for (const [kind, size] of Object.entries(SIZES)) {
    it(`ends at the optimum that HiGHS leads to, without HiGHS: ${kind}`, async () => {
      const problem = sparseProblem(kind, size, 2, 2);
      const builtIn = (lp) =>
        standardEngines(lp).map((make) => (env) => {
          const engine = make(env);
          assert(!(engine instanceof HighsEngine));
          return engine;
        });
      const [own, other] = [
        await solverOf(problem, {}, builtIn),
        await solverOf(problem, {}, highsOnly),
      ];
      assertEquals([own.status, other.status], ["optimal", "optimal"]);
      assertAlmostEquals(own.value, other.value, 2e-6 * Math.max(1, other.value));
      assert(own.bound <= other.value + 1e-11);
    });
  }
});
