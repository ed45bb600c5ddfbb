/**
 * Far from the origin the constants hardly count, so the objective is all but flat along each ray, and
 * a search must cover that ray with boxes. Charnes and Cooper's map y = x/S, t = 1/S, for a positive
 * affine S, shrinks the ray to a point. Ratios and rows stay linear, with the very same numbers.
 */
import type { Environment } from "../lp/lp.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import {
  addTo,
  type Affine,
  affineOf,
  constantAffine,
  isConstant,
  variableAffine,
} from "../model/affine.ts";
import { type Box, down, newBox, quotientRange, rangeOf, up } from "../model/interval.ts";
import type { Row } from "../model/model.ts";
import type { Task } from "../task.ts";
import { isCurved, type Presolved, type Quotient } from "./presolved.ts";
import type { Reformulation } from "./reformulation.ts";

/** The map is tried if S spans more than this factor. */
const WIDE = 1e3;
/** What making a row's arrays costs. */
const ROW_WORK = 1000;

/** The continuous relaxation in y and t, if the denominators together span orders of magnitude. */
export function* project(
  { region, ratios }: Presolved,
  given: Box,
  env: Environment,
): Task<Reformulation | undefined> {
  const { n, lower, upper } = region, { counter } = env;
  const isLinear = ({ numerator, denominator }: Quotient): boolean =>
    isConstant(denominator) && !isConstant(numerator);
  if (ratios.length < 2 || ratios.some(isLinear)) return undefined;
  const curved = ratios.filter(isCurved),
    slopes = new Float64Array(n);
  for (const { denominator, most } of curved) addTo(slopes, 1 / most, denominator);
  const S = affineOf(
    slopes,
    curved.reduce((sum, { denominator, most }) => sum + denominator.constant / most, 0),
  );
  const { low, high } = rangeOf(S, region);
  if (!(low > 0 && high > WIDE * low)) return undefined;

  const homogeneous = ({ indices, values, constant }: Affine): Affine => {
    const longer = {
      indices: new Int32Array(indices.length + 1).fill(n),
      values: new Float64Array(values.length + 1).fill(constant),
      constant: 0,
    };
    longer.indices.set(indices);
    longer.values.set(values);
    return longer;
  };
  const constraints: Row[] = [];
  for (const { affine, op, sizes } of region.rows) {
    constraints.push({ affine: homogeneous(affine), op, sizes: sizes && homogeneous(sizes) });
    if (counter.spend(4 * affine.values.length + ROW_WORK)) yield;
  }
  const box = newBox(n + 1);
  [box.lower[n], box.upper[n]] = [down(1 / high), up(1 / low)];
  for (let j = 0; j < n; j++) {
    const ends = quotientRange({ low: lower[j], high: upper[j] }, low, high);
    [box.lower[j], box.upper[j]] = [ends.low, ends.high];
    for (const [side, op] of [["lower", ">="], ["upper", "<="]] as const) {
      const end = region[side][j];
      if (end !== 0 && Number.isFinite(given[side][j])) {
        constraints.push({ affine: homogeneous({ ...variableAffine(j), constant: -end }), op });
        if (counter.spend(ROW_WORK)) yield;
      }
    }
  }
  constraints.push({ affine: { ...homogeneous(S), constant: -1 }, op: "=" });
  const terms = ratios.map(({ numerator, denominator }) =>
    isConstant(denominator)
      ? {
        numerator: constantAffine(numerator.constant),
        denominator: constantAffine(denominator.constant),
      }
      : { numerator: homogeneous(numerator), denominator: homogeneous(denominator) }
  );
  return {
    // Intervals overrate the span where the rows keep most variables small, and some large.
    *isPromising(): Task<boolean> {
      const lp = new SafeLp(region, env), least = yield* lp.minimize({ affine: S, weight: 1 });
      return -(yield* lp.minimize({ affine: S, weight: -1 })) > WIDE * least;
    },
    parts: [{
      n: n + 1,
      sense: 1,
      ratios: terms,
      constraints,
      ratioConstraints: [],
      ...box,
      integers: [],
    }],
    assemble([y]: readonly (readonly number[])[]): Float64Array {
      // A t that is too small by an LP's tolerance would put x outside its box, and clamping turn the ray.
      const t = upper.reduce(
        (t, high, j) => Math.max(t, y[j] / (y[j] > 0 ? high : lower[j]) || 0),
        y[n],
      );
      return upper.map((_, j) => y[j] / t);
    },
  };
}
