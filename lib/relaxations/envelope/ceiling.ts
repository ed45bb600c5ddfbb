import type { Program } from "../../lp/program.ts";
import { formOf } from "../../model/form.ts";
import { rangeOf, up } from "../../model/interval.ts";
import type { Prepared } from "../../prepare/prepared.ts";
import type { Task } from "../../task.ts";
import type { Space } from "./space.ts";

/**
 * Lowers every denominator's U with one LP. Intervals overrate U many times where the rows keep
 * most variables small, and that makes the first probes long.
 *
 * With Wᵢ the width of denominator i's range, let mⱼ be at least 0 and every dᵢⱼ/Wᵢ. Then no
 * denominator exceeds its value at the box's lower corner l by more than Wᵢ · m·(x − l).
 */
export function* capDenominators(
  { region, ratios }: Prepared,
  space: Space,
  program: Program,
): Task {
  const widths = ratios.map((_, i) => space.width(space.firstD + i));
  const steepest = new Float64Array(region.n);
  for (const [i, { denominator: { indices, values } }] of ratios.entries()) {
    for (let k = 0; k < values.length; k++) {
      const slope = up(values[k] / widths[i]);
      if (slope > steepest[indices[k]] && slope < Infinity) steepest[indices[k]] = slope;
    }
  }
  const form = formOf(steepest, 0), corner = { lower: region.lower, upper: region.lower };
  const most = -(yield* program.minimize({ form, weight: -1 }));
  const rise = up(most - rangeOf(form, corner).low);
  for (const [i, { denominator }] of ratios.entries()) {
    const covered = denominator.values.every((d) => d / widths[i] < Infinity);
    if (!covered || !(rise >= 0 && rise < 1)) continue;
    space.cap(space.firstD + i, up(rangeOf(denominator, corner).high + up(rise * widths[i])));
  }
}
