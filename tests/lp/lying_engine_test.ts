import { assert, assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { standardEngines } from "../../lib/lp/engines.ts";
import { HighsEngine } from "../../lib/lp/highs.ts";
import { RatioError } from "../../mod.ts";
import { generated } from "../../examples/families.ts";
import { assertOptimum, audited, senseOf, solverOf } from "../support/audit.ts";
import { highsOnly, LIES, lying } from "../support/engines.ts";
import { KNOWN, PAPER, ratio, row, SIMPLEX } from "../support/known.ts";
import { assertDecided, checkSound, forAll, methods, recipes } from "../support/properties.ts";
import { KINDS } from "../support/random_problems.ts";

const ALL_KINDS = Object.keys(KINDS);

/** Greatest at (3, 0.5), though y has no upper bound. */
const OPEN = {
  optimum: 6,
  problem: {
    sense: "maximize",
    ratios: [ratio([1, 0], 0, [0, 1], 0)],
    constraints: [row([1, -2], "<=", 2), row([1, 0], "<=", 3), row([0, 1], ">=", 0.5)],
  },
};

for (const [name, lie] of Object.entries(LIES)) {
  describe(`an engine that ${name}`, () => {
    it("never makes a bound false", () =>
      forAll(recipes(ALL_KINDS), 16, async (recipe) => {
        const engines = lying(lie, recipe.seed % 2 ? 0.3 : 1, recipe.seed);
        await checkSound(recipe, methods(12, 4), engines);
      }));

    it("never causes a false verdict or a refusal", async () => {
      for (const { problem, optimum } of [...Object.values(KNOWN), OPEN]) {
        for (const share of [0.2, 1]) {
          const { status, value, bound } = await audited(
            problem,
            { maxIterations: 40 },
            lying(lie, share, 1),
          );
          assert(status !== "infeasible" && status !== "unbounded", status);
          assert(bound === null || senseOf(problem) * (bound - optimum) <= 1e-9, `${bound}`);
          if (status === "optimal") assertAlmostEquals(value, optimum, 1e-5);
        }
      }
    });
  });
}

describe("an engine that always fails", () => {
  it("ends the solve as unproven, with no limit set", async () => {
    for (const relaxation of ["envelope", "shen-li"]) {
      const engines = lying(LIES["says unknown"], 1, 1);
      assertEquals((await audited(SIMPLEX.problem, { relaxation }, engines)).status, "unproven");
    }
  });

  it("is made up for by the engine behind it", async () => {
    const failing = lying(LIES["says unknown"], 1, 1);
    const engines = (lp) => [...failing(lp), ...highsOnly(lp)];
    await assertOptimum(PAPER.problem, PAPER.optimum, {}, engines);
  });
});

describe("HiGHS as the only engine", () => {
  it("proves the known optima", async () => {
    for (const { problem, optimum } of [...Object.values(KNOWN), OPEN]) {
      await assertOptimum(problem, optimum, {}, highsOnly);
    }
  });

  it("is sound on problems of every kind, and decides them", () =>
    forAll(recipes(ALL_KINDS), 24, async (recipe) => {
      const optionSets = [
        { relaxation: "envelope", maxIterations: 500 },
        ...methods(3, 2).slice(3),
      ];
      assertDecided((await checkSound(recipe, optionSets, highsOnly))[0]);
    }));

  it("agrees with the dense simplex on 200 variables", async () => {
    const problem = generated("wide-2-20-200-1");
    await assertOptimum(problem, (await audited(problem)).value, {}, highsOnly);
  });
});

describe("a failure inside HiGHS", () => {
  /** HiGHS reads each LP's costs through `costs`, which knows how many reads came before. */
  function sabotaged(costs) {
    let reads = 0;
    return (lp) => {
      const seen = new Proxy(lp, {
        get: (_, key) => key === "xCost" ? costs(lp.xCost, reads++) : lp[key],
      });
      return [(env) => new HighsEngine(seen, env)];
    };
  }
  const options = { relaxation: "envelope" };

  it("that it reports is tried again", async () => {
    const engines = sabotaged((costs, reads) => reads === 20 ? costs.map(() => NaN) : costs);
    await assertOptimum(SIMPLEX.problem, SIMPLEX.optimum, options, engines);
  });

  it("that kills its runtime leaves this, concurrent and later solves working", async () => {
    const concurrent = solverOf(SIMPLEX.problem, options, highsOnly);
    const steps = concurrent[Symbol.asyncIterator]();
    assertEquals((await steps.next()).done, false);
    let trapped = false;
    const engines = sabotaged((costs, reads) => {
      if (reads !== 20) return costs;
      trapped = true;
      throw new WebAssembly.RuntimeError("unreachable");
    });
    await assertOptimum(SIMPLEX.problem, SIMPLEX.optimum, options, engines);
    assert(trapped);

    while (!(await steps.next()).done);
    assertEquals((await concurrent).status, "optimal");
    assertAlmostEquals((await concurrent).value, SIMPLEX.optimum, 1e-6);
    await assertOptimum(PAPER.problem, PAPER.optimum, options, highsOnly);
  });
});

describe("what the engines hold is freed", () => {
  const fail = () => {
    throw new Error("no");
  };
  const ENDINGS = {
    "at the optimum": (solve) => solve({ absoluteGap: 0.5 }),
    "at a limit": (solve) => solve({ maxIterations: 2 }),
    "after a break": async (solve) => {
      for await (const _ of solve({})) break;
    },
    "after an abort": async (solve) => {
      const controller = new AbortController();
      for await (const _ of solve({ signal: controller.signal })) controller.abort();
    },
    "after a hook throws": (solve) =>
      assertRejects(() => solve({ plugins: [{ name: "broken", branch: fail }] }), RatioError),
  };
  for (const [ending, run] of Object.entries(ENDINGS)) {
    it(ending, async () => {
      let [made, freed] = [0, 0];
      const engines = (lp) => [(env) => {
        made++;
        env.resources.add({ dispose: () => freed++ });
        return standardEngines(lp)[0](env);
      }];
      await run((more) => solverOf(SIMPLEX.problem, { relaxation: "shen-li", ...more }, engines));
      assert(made > 0);
      assertEquals(freed, made);
    });
  }
});
