/**
 * Local descent by pairwise Frank–Wolfe steps. The point is a blend of feasible corners, each from
 * one LP on the gradient, and weight moves from the worst corner to the best.
 */
import { copyOf } from "../arrays.ts";
import type { SafeLp } from "../lp/safe_lp.ts";
import { identity } from "../model/affine.ts";
import type { Objective } from "../model/objective.ts";
import type { Task, WorkCounter } from "../task.ts";
import { findGradient } from "./gradient.ts";

const MOST_CORNERS = 12;
const MOST_SHIFTS = 12;
const LINE_STEPS = 8;
/** With no gap to go by, gains below this share of the value end the descent. */
const NEGLIGIBLE = 1e-9;

interface Corner {
  readonly x: Float64Array;
  readonly numerators: Float64Array;
  readonly denominators: Float64Array;
  share: number;
}

/**
 * A point at least as good as `start`, within the LP's box. If `start` is not `feasible`, it
 * only gives the first direction.
 */
export function* descend(
  objective: Objective,
  lp: SafeLp,
  feasible: boolean,
  start: Float64Array,
  negligible: number,
  counter: WorkCounter,
): Task<Float64Array | undefined> {
  const { ratios } = objective;
  function cornerAt(x: Float64Array, share: number): Corner {
    objective.valueAt(x);
    const { numerators, denominators } = objective;
    return {
      x: copyOf(x),
      numerators: copyOf(numerators),
      denominators: copyOf(denominators),
      share,
    };
  }
  let here = cornerAt(start, 1);
  if (counter.spend(objective.work)) yield;
  let corners = feasible ? [cornerAt(start, 1)] : [];
  if (counter.spend(objective.work)) yield;
  const gradient = { indices: identity(start.length), values: copyOf(start), constant: 0 };

  for (let round = 0; round < MOST_CORNERS; round++) {
    const value = yield* findGradient(gradient.values, ratios, here, counter);
    if (!Number.isFinite(value)) break;
    yield* lp.minimize({ affine: gradient, weight: 1 });
    if (!lp.hasPoint()) break;
    corners.push(cornerAt(lp.x, corners.length > 0 ? 0 : 1));
    if (counter.spend(objective.work)) yield;
    if (corners.length === 1) {
      here = cornerAt(lp.x, 1);
      continue;
    }
    const enough = negligible || NEGLIGIBLE * Math.abs(value);
    let gain = 0;
    for (let shifts = 0, latest = Infinity; shifts < MOST_SHIFTS && latest > enough; shifts++) {
      gain += latest = shift(here, corners);
      if (counter.spend(ratios.length * (4 * corners.length + 10 * LINE_STEPS))) yield;
      if (latest < 0.02 * gain) break;
    }
    corners = corners.filter((corner) => corner.share > 0);
    if (!(gain > enough)) break;
  }

  if (corners.length === 0) return undefined;
  const origin = corners[0].x, blend = copyOf(origin);
  for (const { x, share } of corners) {
    for (let j = 0; j < x.length; j++) blend[j] += share * (x[j] - origin[j]);
  }
  return blend;
}

/** Moves weight from the corner with the steepest rise to the one with the steepest fall. */
function shift({ numerators, denominators }: Corner, corners: Corner[]): number {
  const p = numerators.length;
  let best = corners[0], worst = corners[0], least = Infinity, most = -Infinity;
  for (const corner of corners) {
    let slope = 0;
    for (let i = 0; i < p; i++) {
      const inverse = 1 / denominators[i];
      slope += (corner.numerators[i] - numerators[i] * inverse * corner.denominators[i]) * inverse;
    }
    if (slope < least) [best, least] = [corner, slope];
    if (slope > most && corner.share > 0) [worst, most] = [corner, slope];
  }
  if (!(least < most)) return 0;

  // Newton's method on the step, kept inside a bracket around a minimum.
  let low = 0, high = worst.share, step = high, chosen = 0, gain = 0;
  for (let k = 0; k < LINE_STEPS; k++) {
    let change = 0, slope = 0, curvature = 0;
    for (let i = 0; i < p; i++) {
      const rise = best.denominators[i] - worst.denominators[i];
      const inverse = 1 / (denominators[i] + step * rise);
      const pull = best.numerators[i] - worst.numerators[i] -
        numerators[i] / denominators[i] * rise;
      const rate = pull * denominators[i] * inverse * inverse;
      change += step * pull * inverse;
      slope += rate;
      curvature -= 2 * rate * rise * inverse;
    }
    if (-change > gain) [chosen, gain] = [step, -change];
    if (slope < 0 && change < 0) low = step;
    else high = step;
    if (low === high || (change < 0 && Math.abs(slope) < 1e-3 * (most - least))) break;
    const newton = step - slope / curvature;
    const secant = low + (high - low) * (most - least) / (most - least + Math.abs(slope));
    step = newton > low && newton < high ? newton : low === 0 ? secant : (low + high) / 2;
  }

  for (let i = 0; i < p; i++) {
    numerators[i] += chosen * (best.numerators[i] - worst.numerators[i]);
    denominators[i] += chosen * (best.denominators[i] - worst.denominators[i]);
  }
  best.share += chosen;
  worst.share -= chosen;
  return gain;
}
