import { entriesOf } from "../model/affine.ts";
import type { Region } from "../model/region.ts";
import { WorkCounter } from "../task.ts";
import { Decomposition } from "./decomposition/decomposition.ts";
import { DenseSimplex } from "./dense/simplex.ts";
import { TentativeSimplex } from "./dense/tentative.ts";
import { MOST_ENTRIES, MOST_ORDER, WorkingSet } from "./dense/working_set.ts";
import { HighsEngine } from "./highs.ts";
import type { Engine, Environment, Lp } from "./lp.ts";
import { SparseEngine } from "./sparse/engine.ts";

/** The dense simplex inverts a matrix of the basis's order. */
const DENSE_ORDER = 400, NETWORK_ORDER = MOST_ORDER;
/** The sparse simplex is faster from this order on, or from these many columns and rows. */
const SPARSE_ORDER = 120, SPARSE_COLUMNS = 600, SPARSE_ROWS = 50;
/** With a greater share of non-zero entries, the factors of a basis are dense. */
const SPARSE_SHARE = 0.04;
/** The vertices that a decomposition needs grow fast with the number of ratios. */
const DECOMPOSED_RATIOS = 8;

/** As in a transport plan: many variables, each in two rows, and few ratios. The inverse is sparse. */
function isNetwork({ affines, firstAffine: ratios, region: { n, rows } }: Lp): boolean {
  return n >= 16 * affines.length && 16 * ratios <= rows.length &&
    entriesOf(rows.map(({ affine }) => affine)) <= 2 * n;
}

/** Whether the region's rows are mostly zeros, and large enough for that to beat a dense inverse. */
export function isLargeAndSparse({ n, rows }: Region): boolean {
  return (Math.min(n, rows.length) >= SPARSE_ORDER ||
    (n >= SPARSE_COLUMNS && rows.length >= SPARSE_ROWS)) &&
    entriesOf(rows.map(({ affine }) => affine)) <= SPARSE_SHARE * n * rows.length;
}

function suitsDense(lp: Lp): boolean {
  const affines = lp.affines.length;
  const order = lp.firstAffine + Math.min(affines, lp.region.n);
  return (order <= DENSE_ORDER || (order <= NETWORK_ORDER && isNetwork(lp))) &&
    (affines * WorkingSet.capacityFor(lp) <= MOST_ENTRIES || isMostlyFull(lp));
}

/** Whether the dense simplex's copies take no more room, in proportion, than the LP itself. */
function isMostlyFull(lp: Lp): boolean {
  return lp.affines.length * WorkingSet.capacityFor(lp) <= 2 * entriesOf(lp.affines);
}

/** The built-in engines that suit the LP, the fastest first, with HiGHS behind them. */
export function standardEngines(lp: Lp): ((env: Environment) => Engine)[] {
  const highs = (env: Environment): Engine => new HighsEngine(lp, env);
  const dense = (env: Environment): Engine => new DenseSimplex(lp, env.counter);
  const tentative = (env: Environment): Engine =>
    new TentativeSimplex(lp, env.counter, DENSE_ORDER);
  const sparse = (env: Environment): Engine => new SparseEngine(lp, env.counter);
  const decomposed = (env: Environment): Engine => new Decomposition(lp, env.counter);
  const { region, firstAffine: ratios } = lp;
  if (!isLargeAndSparse(region)) {
    if (suitsDense(lp)) return [dense, highs];
    return ratios <= DENSE_ORDER / 2 && isMostlyFull(lp) ? [tentative, highs] : [highs];
  }
  // A search over integers wants vertices, and changes the box too often for known ones to last.
  if (region.integers.length > 0 || ratios > DECOMPOSED_RATIOS) {
    return [suitsDense(lp) ? dense : sparse, highs];
  }
  return ratios > 0 ? [decomposed, sparse, highs] : [sparse, highs];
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
