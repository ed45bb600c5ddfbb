import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { standardEngines } from "../../lib/lp/engines.ts";
import { times, uniform } from "../../examples/families.ts";
import { solverOf } from "../support/audit.ts";
import { highsOnly } from "../support/engines.ts";

/** Depots supply shops. Each of two fleets serves every other depot, and has its profit per hour. */
function transport(depots, shops) {
  const draw = uniform(1), routes = times(depots * shops, (j) => j);
  const sum = (indices, value = () => 1) => ({ indices, values: indices.map(value) });
  const demands = times(shops, () => Math.round(draw(20, 100)));
  const share = demands.reduce((a, b) => a + b) / depots;
  return {
    sense: "maximize",
    variables: routes.length,
    ratios: times(2, (fleet) => {
      const own = routes.filter((j) => Math.floor(j / shops) % 2 === fleet);
      const [c, d] = [sum(own, () => draw(5, 20)), sum(own, () => draw(0.1, 0.4))];
      return { c, alpha: -300, d, gamma: 8 };
    }),
    constraints: [
      ...times(depots, (q) => ({
        a: sum(times(shops, (s) => q * shops + s)),
        op: "<=",
        b: Math.round(share * draw(1.05, 1.5)),
      })),
      ...demands.map((b, s) => ({ a: sum(times(depots, (q) => q * shops + s)), op: "=", b })),
    ],
  };
}

/** Each variable helps to cover up to three rows. */
function covering(m, n) {
  const draw = uniform(3), rows = times(m, () => ({ indices: [], values: [] }));
  for (let j = 0; j < n; j++) {
    for (const f of new Set(times(3, () => Math.floor(draw(0, m - 0.01))))) {
      rows[f].indices.push(j);
      rows[f].values.push(draw(0.2, 1));
    }
  }
  const vector = (low, high) => times(n, () => draw(low, high));
  return {
    constraints: rows.map((a) => ({ a, op: ">=", b: draw(1, 2) })),
    ratios: times(2, () => ({ c: vector(1, 2), alpha: 1, d: vector(0, 0.1), gamma: 100 })),
    upper: 5,
  };
}

/** The solution with the first of these engines alone, and every claim that it made. */
async function watched(problem, engines) {
  const claims = [];
  const solution = await solverOf(problem, {}, (lp) => [(env) => {
    const engine = engines(lp)[0](env), solve = engine.solve.bind(engine);
    engine.solve = function* () {
      claims.push(yield* solve());
      return claims.at(-1);
    };
    return engine;
  }]);
  return { ...solution, claims };
}

// The optima are SCIP's.
describe("a large sparse problem", () => {
  it("is solved in few rounds of pricing, where most constraints start out violated", async () => {
    const { status, value, claims } = await watched(transport(70, 70), standardEngines);
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 297.2111, 3e-4);
    assert(claims.length < 1000 && !claims.includes("failed"), `${claims.length} rounds`);
  });

  it("is solved by HiGHS in slices, though nearly all the costs of its LPs are zero", async () => {
    const { status, value, claims } = await watched(covering(100, 5000), highsOnly);
    assertEquals(status, "optimal");
    assertAlmostEquals(value, 1.3769168, 2e-6);
    assert(!claims.includes("failed"));
  });
});
