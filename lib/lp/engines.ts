import { entriesOf } from "../model/affine.ts";
import { WorkCounter } from "../task.ts";
import { DenseSimplex } from "./dense/simplex.ts";
import { MOST_ENTRIES, WorkingSet } from "./dense/working_set.ts";
import { HighsEngine } from "./highs.ts";
import type { Engine, Environment, Lp } from "./lp.ts";

/** The dense simplex inverts a matrix of the basis's order. */
const DENSE_ORDER = 400, NETWORK_ORDER = 800;

/** As in a transport plan: many variables, each in two rows, and few ratios. The inverse is sparse. */
function isNetwork({ affines, firstAffine: ratios, region: { n, rows } }: Lp): boolean {
  return n >= 16 * affines.length && 16 * ratios <= rows.length &&
    entriesOf(rows.map(({ affine }) => affine)) <= 2 * n;
}

/** The dense simplex where the LP suits it, with HiGHS behind it; otherwise HiGHS alone. */
export function standardEngines(lp: Lp): ((env: Environment) => Engine)[] {
  const highs = (env: Environment): Engine => new HighsEngine(lp, env);
  const dense = (env: Environment): Engine => new DenseSimplex(lp, env.counter);
  const affines = lp.affines.length;
  const order = lp.firstAffine + Math.min(affines, lp.region.n);
  const copied = affines * WorkingSet.capacityFor(lp);
  const suits = (order <= DENSE_ORDER || (order <= NETWORK_ORDER && isNetwork(lp))) &&
    (copied <= MOST_ENTRIES || copied <= 2 * entriesOf(lp.affines));
  return suits ? [dense, highs] : [highs];
}

export function newEnvironment(engines: Environment["engines"] = standardEngines): Environment {
  return { counter: new WorkCounter(), engines, resources: new Set() };
}

/** Frees the Wasm objects that engines have made so far. */
export function release(resources: Environment["resources"]): void {
  for (const resource of resources) resource.dispose();
  resources.clear();
}

/** The same environment for a solve within a solve, which may free its own Wasm objects but no others. */
export function nested(env: Environment): Environment {
  const resources: Environment["resources"] = new Set();
  env.resources.add({ dispose: () => release(resources) });
  return { ...env, resources };
}
