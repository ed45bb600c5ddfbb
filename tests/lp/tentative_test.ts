import { assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { times } from "../../examples/families.ts";
import { standardEngines } from "../../lib/lp/engines.ts";
import { HighsEngine } from "../../lib/lp/highs.ts";
import { solverOf } from "../support/audit.ts";
import { dice, dot } from "../support/random_problems.ts";

const SIZE = 440;

/** A full LP whose first `tight` constraints hold the optimum, each with the multiplier 1. */
function plantedLp(tight) {
  const { int } = dice(tight), x = times(SIZE, (j) => j < tight ? 1 : 0);
  const rows = times(SIZE, (k) => times(SIZE, (j) => int(1, 9) + (j === k ? 300 : 0)));
  const constraints = rows.map((a, k) => ({ a, op: "<=", b: dot(a, x) + (k < tight ? 0 : 500) }));
  const held = rows.slice(0, tight);
  const c = x.map((at, j) => held.reduce((sum, a) => sum + a[j], 0) - (at ? 0 : 5));
  const problem = { sense: "maximize", linear: { c }, constraints, upper: 3 };
  return { problem, optimum: dot(c, x) };
}

describe("a large LP with a full matrix", () => {
  for (const [tight, needsHighs] of [[20, false], [430, true]]) {
    it(`goes to HiGHS only if many constraints are tight: ${tight} of ${SIZE}`, async () => {
      const { problem, optimum } = plantedLp(tight);
      let usedHighs = false;
      const watched = (lp) =>
        standardEngines(lp).map((make) => (env) => {
          const engine = make(env);
          usedHighs ||= engine instanceof HighsEngine;
          return engine;
        });
      const { status, value } = await solverOf(problem, {}, watched);
      assertEquals([status, usedHighs], ["optimal", needsHighs]);
      assertAlmostEquals(value, optimum, 1e-6 * optimum);
    });
  }
});
