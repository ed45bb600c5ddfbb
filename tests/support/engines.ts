/** LP engines to put in place of the solver's own. */
import { Decomposition } from "../../lib/lp/decomposition/decomposition.ts";
import { standardEngines } from "../../lib/lp/engines.ts";
import { HighsEngine } from "../../lib/lp/highs.ts";
import { SparseEngine } from "../../lib/lp/sparse/engine.ts";
import { dice } from "./random_problems.ts";

export const highsOnly = (lp) => [(env) => new HighsEngine(lp, env)];

export const sparseOnly = (lp) => [(env) => new SparseEngine(lp, env.counter)];

/** The engines of a large sparse problem, whatever its size, and without HiGHS behind them. */
export const decomposed = (lp) => [
  ...lp.firstAffine > 0 ? [(env) => new Decomposition(lp, env.counter)] : [],
  ...sparseOnly(lp),
];

const rewrite = (values, change) => values.forEach((value, k) => values[k] = change(value));

/** Each spoils the answer that an honest engine left in the table, and gives the claim to make. */
export const LIES = {
  "gives a wrong optimum": (lp, { draw }) => {
    rewrite(lp.x, (at) => at + draw(-2, 2));
    rewrite(lp.value, (at) => at + draw(-2, 2));
    return "optimal";
  },
  "gives noisy duals": (lp, { draw, pick }, claim) => {
    const noise = pick([1e-12, 1e-6, 1]);
    rewrite(lp.weight, (weight) => weight * (1 + noise * draw(-1, 1)) + noise * draw(-1, 1));
    return claim;
  },
  "gives duals that are huge, negated or not numbers": (lp, { pick }, claim) => {
    rewrite(lp.weight, (w) => pick([w, -w, w * 1e300, 1e18, 5e-324, NaN, Infinity, -Infinity]));
    return claim;
  },
  "gives a point that is not a number": (lp, { pick }, claim) => {
    rewrite(lp.x, (at) => pick([at, NaN, Infinity, -1e300]));
    rewrite(lp.value, (at) => pick([at, NaN, Infinity]));
    return claim;
  },
  "says infeasible": () => "infeasible",
  "says unbounded": (lp, { int }) => {
    lp.ray = lp.x.map(() => int(-1, 1));
    return "unbounded";
  },
  "says unknown": () => "failed",
};

/** One engine alone, which tells the lie in this share of its answers. */
export function lying(lie, share, seed) {
  const random = dice(seed);
  return (lp) => [(env) => {
    const honest = standardEngines(lp)[0](env);
    return {
      *solve() {
        const claim = yield* honest.solve();
        return random.chance(share) ? lie(lp, random, claim) : claim;
      },
      admit: (prices, claim) => honest.admit(prices, claim),
      recover: (attempt) => honest.recover(attempt),
    };
  }];
}
