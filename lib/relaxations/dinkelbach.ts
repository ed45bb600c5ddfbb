import type { SafeLp } from "../lp/safe_lp.ts";
import { valueAt } from "../model/affine.ts";
import { down } from "../model/interval.ts";
import type { Quotient } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";

const MOST_STEPS = 60;
/** Steps end when the bound is within this share of the value. */
const CLOSE = 1e-13;
const MOST_RETREATS = 3;

/**
 * A safe bound on the least of N/D over the LP's box, by Dinkelbach's steps from its
 * latest point; ∞ if there is no point. The LP's point is then a minimiser, if it has one.
 * `onFirstPoint` hears a feasible point after one LP, for a caller that has none yet.
 *
 * If N − λD ≥ b everywhere, the ratio is at least λ + b/D.
 */
export function* leastRatio(
  lp: SafeLp,
  { numerator, denominator, least, most }: Quotient,
  onFirstPoint?: (x: Float64Array) => Task<unknown>,
): Task<number> {
  const at = (x: Float64Array): number => valueAt(numerator, x) / valueAt(denominator, x);
  let level = at(lp.x);
  if (!Number.isFinite(level)) {
    level = at(lp.x.map((_, j) => (lp.box.lower[j] + lp.box.upper[j]) / 2));
  }
  if (!Number.isFinite(level)) level = 0;
  let bound = -Infinity, value = Infinity, retreats = 0;
  for (let step = 0; step < MOST_STEPS; step++) {
    const margin = yield* lp.minimize(
      { affine: numerator, weight: 1 },
      { affine: denominator, weight: -level },
    );
    if (margin === Infinity) return Infinity;
    const proved = down(level + down(margin / (margin < 0 ? least : most)));
    if (proved > bound) bound = proved;
    if (!lp.hasPoint()) break;
    if (step === 0 && onFirstPoint) yield* onFirstPoint(lp.x);
    const height = Math.max(valueAt(denominator, lp.x), least);
    const here = valueAt(numerator, lp.x) / height;
    const rounding = 4 * lp.prices.allowance / height + CLOSE * Math.abs(here);
    if (Math.min(here, value) - bound <= 4 * rounding) break;
    if (here < value - rounding) {
      level = value = here;
    } else {
      // Rounding in b, divided by a tiny least D, spoils the bound. A lower λ makes b positive.
      if (retreats === MOST_RETREATS || margin >= 0) break;
      level = value - 1000 ** retreats++ * Math.max(rounding, -2 * margin / height);
    }
  }
  return bound;
}
