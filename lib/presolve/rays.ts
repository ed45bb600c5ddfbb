/** Proves that an objective of several terms falls without end. */
import { isExactRay } from "../lp/exact.ts";
import type { Environment } from "../lp/lp.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { type Affine, combined, scaled, sizeAt, valueAt } from "../model/affine.ts";
import type { Comparison } from "../model/json.ts";
import { type Model, type RatioTerm, type Row, termsOf } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import { sidesOf } from "../model/terms.ts";
import type { Task } from "../task.ts";
import { worstOfIn } from "./assemble.ts";
import { minimisedTermsOf } from "./ratio_ranges.ts";

/** A denominator counts as growing along a ray from this share of its terms' magnitudes on. */
const CLEAR = 1e-6;
/** Only this many terms are tried as the one that falls. */
const MOST_TRIED = 20;

/**
 * Whether the region has a ray along which one term falls without end and no other rises without end.
 * A ratio is bounded along a ray if its denominator grows, or if both its halves stay as they are.
 * For a worst case, the linear term or all the others must fall. No denominator may be negative.
 */
export function* fallsWithoutEnd(model: Model, region: Region, env: Environment): Task<boolean> {
  const terms = minimisedTermsOf(model), worstOf = worstOfIn(model);
  const level = (affine: Affine, op: Comparison = "="): Row => ({
    affine: { ...affine, constant: 0 },
    op,
  });
  /** The row under which a term whose denominator stays as it is does not rise. */
  const notRising = ({ numerator, apply, weight = 1 }: RatioTerm): Row =>
    level(scaled(numerator, Math.sign(weight)), apply ? "=" : "<=");
  const sums = (model.sumConstraints ?? []).flatMap((sum) => sidesOf(termsOf(sum), sum)).flatMap((
    side,
  ) => side.terms);
  const always = [
    ...region.rows.map(({ affine, op }) => level(affine, op)),
    ...sums.flatMap((term) => [level(term.denominator), notRising(term)]),
  ];
  const lower = region.lower.map((low, j) => low > -Infinity ? 0 : -region.unit[j]);
  const upper = region.upper.map((high, j) => high < Infinity ? 0 : region.unit[j]);

  function* falls(falling: readonly RatioTerm[], way: number): Task<boolean> {
    const slopes = falling.map(({ numerator, apply, weight = 1 }) =>
      level(scaled(numerator, apply ? way : Math.sign(weight))).affine
    );
    const rows = [...always, ...falling.map(({ denominator }) => level(denominator))];
    // The others fall at least a share as fast as the first.
    const pace = (affine: Affine): number =>
      2 ** Math.round(Math.log2(sizeAt(affine, region.unit)));
    for (const slope of slopes.slice(1)) {
      rows.push(
        level(
          combined(slope, slopes[0], (a, b) => a / pace(slope) - b / pace(slopes[0]) / 1024),
          "<=",
        ),
      );
    }
    for (let others = terms.filter((term) => !falling.includes(term));;) {
      const lp = new SafeLp({ ...region, rows, lower, upper }, env);
      yield* lp.minimize({ affine: slopes[0], weight: 1 });
      const ray = lp.x.map((step, j) => Math.abs(step) > 1e-12 * region.unit[j] ? step : 0);
      if (lp.claim !== "optimal" || !(valueAt(slopes[0], ray) < -CLEAR * sizeAt(slopes[0], ray))) {
        return false;
      }
      const grows = ({ denominator }: RatioTerm): boolean => {
        const { affine } = level(denominator);
        return valueAt(affine, ray) > CLEAR * sizeAt(affine, ray);
      };
      if (others.every(grows)) return yield* isExactRay(ray, slopes[0], rows, region, env.counter);
      rows.push(...others.filter((term) => !grows(term)).map(notRising));
      others = others.filter(grows);
    }
  }

  const canFall = ({ apply, weight = 1 }: RatioTerm): boolean => apply ? weight < 0 : weight !== 0;
  const groups = [
    terms.slice(0, worstOf),
    ...terms.slice(worstOf).slice(-MOST_TRIED).map((term) => [term]),
  ];
  for (const falling of groups.filter((group) => group.length > 0 && group.every(canFall))) {
    for (const way of falling.some(({ apply }) => apply) ? [1, -1] : [1]) {
      if (yield* falls(falling, way)) return true;
    }
  }
  return false;
}
