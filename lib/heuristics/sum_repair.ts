/** Moves a point onto the sum constraints by Newton's method: each step repairs it for their tangent planes. */
import { floats } from "../arrays.ts";
import { repair } from "../lp/repair.ts";
import { affineOf, valueAt } from "../model/affine.ts";
import { excess, SUM_TOLERANCE } from "../model/feasibility.ts";
import type { Row } from "../model/model.ts";
import { Objective } from "../model/objective.ts";
import type { Region } from "../model/region.ts";
import type { QuotientSum } from "../presolve/presolved.ts";
import type { Task, WorkCounter } from "../task.ts";
import { findGradient } from "./gradient.ts";

const MOST_STEPS = 8;
/** Steps end once no sum is missed by more than this share of its terms. */
const CLEAN = 1e-12;

/** Changes `x` so that it meets the region and the sums; false if that fails. */
export function* repairSums(
  region: Region,
  sums: readonly QuotientSum[],
  x: Float64Array,
  counter: WorkCounter,
): Task<boolean> {
  const objectives = sums.map(({ terms }) => new Objective(terms)), held = new Set<number>();
  for (let step = 0; step < MOST_STEPS; step++) {
    const planes: Row[] = [];
    let worst = 0;
    for (const [k, { terms, op, value }] of sums.entries()) {
      const beyond = objectives[k].valueAt(x) - value;
      const miss = excess({ op }, beyond) / (objectives[k].size + Math.abs(value)) || 0;
      if (!Number.isFinite(beyond)) return false;
      if (counter.spend(objectives[k].work)) yield;
      worst = Math.max(worst, miss);
      if (miss > CLEAN || op === "=") held.add(k);
      if (!held.has(k)) continue;
      const gradient = floats(region.n);
      yield* findGradient(gradient, terms, objectives[k], counter);
      const slopes = affineOf(gradient, 0);
      planes.push({ affine: { ...slopes, constant: beyond - valueAt(slopes, x) }, op });
    }
    if (worst <= CLEAN || (step > 3 && worst <= SUM_TOLERANCE)) return true;
    if (!(yield* repair({ ...region, rows: [...region.rows, ...planes] }, x, counter))) {
      return false;
    }
  }
  return false;
}
