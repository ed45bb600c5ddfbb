/** From the caller's problem to one that a relaxation can bound. */
import { RatioError } from "../errors.ts";
import { isLargeAndSparse } from "../lp/engines.ts";
import { sizeAt } from "../model/affine.ts";
import { clamp, rangeOf } from "../model/interval.ts";
import { fractionsOf, type Model, type Row } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { assemble } from "./assemble.ts";
import { type Cone, coneOf } from "./cone.ts";
import { withoutLooseBounds } from "./loose_bounds.ts";
import { orientAll, type Oriented } from "./orientation.ts";
import { offIntegerPoles, refuseImprovingPoles, touching } from "./poles.ts";
import { isCurved, type Presolved, PresolveOutcome } from "./presolved.ts";
import { cutoffAt, impliedRows } from "./ratio_ranges.ts";
import { fallsWithoutEnd } from "./rays.ts";
import { regionOf } from "./region.ts";
import { isForWantOfRows, type PresolveOptions } from "./signs.ts";

/** Rows from one sum may bound a term of another, so they are derived this often at most. */
const MOST_ROUNDS = 3;
/** The tries at finding a point: how many units it may go out, and how near a denominator may come to zero. */
const REACHES = [[1e2, 1e-4], [1e5, 1e-7], [1e9, 1e-10]];

/** Throws a `PresolveOutcome` if there is nothing to search, and a `RatioError` to refuse the problem. */
export function* presolve(model: Model, options: PresolveOptions): Task<Presolved> {
  let open: Presolved | undefined, refusal: unknown;
  try {
    open = yield* assemble(model, options);
    const isPlain = !open.composite && isBounded(open.region) && options.findPoint;
    if (isPlain && isLargeAndSparse(open.region)) {
      return yield* withoutLooseBounds(open, model, options);
    }
    // On a bounded region, a linear objective is proved far more surely.
    if (isBounded(open.region) || open.ratios.some(isCurved) || !options.findPoint) return open;
  } catch (error) {
    if (!isForWantOfRows(error) || !options.findPoint) throw error;
    refusal = error;
  }
  try {
    const presolved = yield* confined(model, options);
    if (isBounded(presolved.region) || !open) return presolved;
  } catch (error) {
    if (!isForWantOfRows(error)) throw error;
    if (!open) throw error instanceof RatioError ? error : refusal;
  }
  return open;
}

/**
 * For poles and unbounded regions. Each term of a sum that is at most a cap is at most that cap less
 * the others' least values, which is linear in x. The objective's cap is the value of a feasible point.
 * Those rows keep out every pole at which the objective gets worse, and often bound the region.
 */
function* confined(given: Model, options: PresolveOptions): Task<Presolved> {
  const { env } = options;
  const oriented = yield* orientAll(given, options);
  let { model, region } = oriented;
  function* narrow(cutoff: number): Task {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const rows = yield* impliedRows(model, region, cutoff, env);
      if (rows.length === 0) break;
      region = yield* regionOf(model, [...region.rows, ...rows], region, env.counter);
      model = { ...model, constraints: region.rows, lower: region.lower, upper: region.upper };
      if (!model.sumConstraints?.length) break;
    }
  }

  yield* narrow(Infinity);
  yield* refuseImprovingPoles(model, region, options);
  const cone = coneOf(oriented.model, region.unit);
  if (cone) {
    return oriented.withSigns(
      yield* onCone(cone, yield* findPoint(oriented, region, options), options),
    );
  }

  const point = yield* findPoint({ ...oriented, model }, region, options);
  if (point) {
    if (!isBounded(region) && (yield* fallsWithoutEnd(model, region, env))) {
      throw new PresolveOutcome("unbounded");
    }
    yield* narrow(cutoffAt(model, point));
  }
  const steps = yield* offIntegerPoles(oriented.guards, model, region, options);
  model = { ...model, constraints: [...model.constraints, ...steps] };
  const presolved = yield* assemble(model, options, touching(model, point, options));
  return { ...oriented.withSigns(presolved), point };
}

function* onCone(
  { model, rescale, normalise }: Cone,
  point: Float64Array | undefined,
  options: PresolveOptions,
): Task<Presolved> {
  try {
    const presolved = yield* presolve(model, options);
    return { ...presolved, rescale, point: point ? normalise(point) : presolved.point };
  } catch (error) {
    // The points that a refusal shows would be of the wrong scale.
    throw error instanceof RatioError && isForWantOfRows(error)
      ? new PresolveOutcome("unproven")
      : error;
  }
}

/** A point of the problem within a finite box and clear of the poles, the nearest and clearest first. */
function* findPoint(
  { model, guards }: Oriented,
  region: Region,
  options: PresolveOptions,
): Task<Float64Array | undefined> {
  const { unit } = region, fractions = [...fractionsOf(model), ...guards.map(({ term }) => term)];
  const touches = fractions.filter(({ denominator }) => !(rangeOf(denominator, region).low > 0));
  for (const [reach, clearance] of REACHES) {
    const rows = touches.map(({ denominator }): Row => {
      const least = clearance *
        Math.min(sizeAt(denominator, unit), rangeOf(denominator, region).high);
      return { affine: { ...denominator, constant: denominator.constant - least }, op: ">=" };
    });
    const nearest = region.lower.map((low, j) => clamp(0, low, region.upper[j]));
    const lower = region.lower.map((low, j) =>
      low > -Infinity ? low : nearest[j] - reach * unit[j]
    );
    const upper = region.upper.map((high, j) =>
      high < Infinity ? high : nearest[j] + reach * unit[j]
    );
    const point = yield* options.findPoint!({
      ...model,
      constraints: [...model.constraints, ...rows],
      lower,
      upper,
    });
    if (point) return point;
  }
  return undefined;
}
