import { floats } from "../../arrays.ts";
import type { SafeLp } from "../../lp/safe_lp.ts";
import { affineOf } from "../../model/affine.ts";
import { rangeOf, up } from "../../model/interval.ts";
import type { Presolved } from "../../presolve/presolved.ts";
import type { Task } from "../../task.ts";
import type { LiftedBox } from "./lifted_box.ts";

/**
 * Lowers every denominator's U with one LP. Intervals overrate U many times where the rows keep
 * most variables small, and that makes the first tightening LPs long.
 *
 * With Wᵢ the width of denominator i's range, let mⱼ be at least 0 and every dᵢⱼ/Wᵢ. Then no
 * denominator exceeds its value at the box's lower corner l by more than Wᵢ · m·(x − l).
 */
export function* capDenominators(
  { region, ratios }: Presolved,
  lifted: LiftedBox,
  lp: SafeLp,
): Task {
  const widths = ratios.map((_, i) => lifted.width(lifted.firstD + i));
  const steepest = floats(region.n);
  for (const [i, { denominator: { indices, values } }] of ratios.entries()) {
    for (let k = 0; k < values.length; k++) {
      const slope = up(values[k] / widths[i]);
      if (slope > steepest[indices[k]] && slope < Infinity) steepest[indices[k]] = slope;
    }
  }
  const affine = affineOf(steepest, 0), corner = { lower: region.lower, upper: region.lower };
  const most = -(yield* lp.minimize({ affine, weight: -1 }));
  const rise = up(most - rangeOf(affine, corner).low);
  for (const [i, { denominator }] of ratios.entries()) {
    const covered = denominator.values.every((d) => d / widths[i] < Infinity);
    if (!covered || !(rise >= 0 && rise < 1)) continue;
    lifted.cap(lifted.firstD + i, up(rangeOf(denominator, corner).high + up(rise * widths[i])));
  }
}
