/** What becomes of the zeros of denominators that no row keeps out. No denominator is negative here. */
import type { Environment } from "../lp/lp.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { type Affine, scaled, sizeAt, valueAt } from "../model/affine.ts";
import { copyBox, rangeOf } from "../model/interval.ts";
import { type Model, type Row, termsOf } from "../model/model.ts";
import { Objective } from "../model/objective.ts";
import { isBounded, type Region } from "../model/region.ts";
import { Sum } from "../model/sum.ts";
import { negated, ratiosBelow, sidesOf } from "../model/terms.ts";
import type { Task } from "../task.ts";
import { worstOfIn } from "./assemble.ts";
import { integerStep, signAt } from "./denominators.ts";
import type { Guard } from "./orientation.ts";
import { PresolveOutcome } from "./presolved.ts";
import { minimisedTermsOf, RatioRanges, rowsKeeping } from "./ratio_ranges.ts";
import { regionOf } from "./region.ts";
import {
  denominatorsOn,
  isForWantOfRows,
  type Orient,
  type PresolveOptions,
  strictly,
} from "./signs.ts";

/** A level for the worst term is sought this many times further below a known value each time. */
const LEVEL_STEP = 10, MOST_LEVELS = 9;

/** Refuses a sum with a term that falls without end towards a zero of its denominator. */
export function* refuseImprovingPoles(
  model: Model,
  region: Region,
  options: PresolveOptions,
): Task {
  if (worstOfIn(model) > 0 || model.sumConstraints?.length) return;
  for (
    const [index, { numerator, denominator, apply, weight = 1 }] of minimisedTermsOf(model)
      .entries()
  ) {
    if (rangeOf(denominator, region).low > 0 || weight === 0 || (apply && weight > 0)) continue;
    const face = yield* faceOf(denominator, model, region, options);
    for (const sign of !face ? [] : apply ? [1, -1] : [Math.sign(weight)]) {
      const falling = scaled(numerator, sign), denominators = denominatorsOn(model, face!, options);
      const points: Float64Array[] = [];
      if (face!.integers.length > 0) {
        const { x } = yield* options.searchIntegers(face!)(falling, (x) => signAt(falling, x) < 0);
        if (x) points.push(x);
      } else {
        const lp = new SafeLp(face!, options.env);
        yield* lp.minimize({ affine: falling, weight: 1 });
        points.push(...yield* denominators.witnesses(lp, falling));
      }
      const refusal = denominators.refusal(
        denominator,
        points.filter((x) => signAt(falling, x) < 0),
        { index },
        ", and the term improves without end towards it",
      );
      if (refusal) throw refusal;
    }
  }
}

/** The part of the region where the function is zero; undefined if that is plainly empty. */
function* faceOf(
  affine: Affine,
  model: Model,
  region: Region,
  { env }: PresolveOptions,
  ...more: Row[]
): Task<Region | undefined> {
  try {
    const face = yield* regionOf(
      model,
      [...region.rows, { affine, op: "<=" }, ...more],
      region,
      env.counter,
    );
    return (yield* new SafeLp(face, env).minimize()) === Infinity ? undefined : face;
  } catch (error) {
    if (error instanceof PresolveOutcome) return undefined;
    throw error;
  }
}

/**
 * A point is moved off a pole by its continuous variables. Where the integers alone make a denominator
 * zero, a row must exclude them; but 0/0 there is refused, since the caller may have meant to allow it.
 */
export function* offIntegerPoles(
  guards: readonly Guard[],
  model: Model,
  region: Region,
  options: PresolveOptions,
): Task<Row[]> {
  const rows: Row[] = [];
  if (region.integers.length === 0) return rows;
  const sums = (model.sumConstraints ?? []).flatMap(({ ratios }, within) =>
    ratios.map((term, index) => ({ term, place: { index, within } }))
  );
  for (
    const { term: { numerator, denominator }, place } of [
      ...model.ratios.map((term, index) => ({ term, place: { index } })),
      ...sums,
      ...guards,
    ]
  ) {
    if (rangeOf(denominator, region).low > 0) continue;
    const face = yield* faceOf(denominator, model, region, options, { affine: numerator, op: "=" });
    const x = face && (yield* options.searchIntegers(face)(denominator, () => true)).x;
    if (x && (yield* isStuckAtZero(denominator, x, region, options.env))) {
      throw denominatorsOn(model, region, options).refusal(denominator, [x], place) ??
        new PresolveOutcome("unproven");
    }
    const step = integerStep(denominator, region);
    if (step) {
      rows.push({ affine: { ...denominator, constant: denominator.constant - step }, op: ">=" });
    }
  }
  return rows;
}

/** Whether the function stays zero for as long as the integers are those of `x`. */
function* isStuckAtZero(
  affine: Affine,
  x: Float64Array,
  region: Region,
  env: Environment,
): Task<boolean> {
  const lp = new SafeLp(region, env), box = copyBox(region);
  for (const j of region.integers) box.lower[j] = box.upper[j] = x[j];
  lp.setBox(box);
  yield* lp.minimize({ affine, weight: -1 });
  return lp.claim === "optimal" && valueAt(affine, lp.x) <= 1e-10 * sizeAt(affine, region.unit);
}

/**
 * Takes a denominator that reaches zero if its ratio is bounded, as at 0/0; or is bounded one way,
 * and matters no further once it has gone far enough the other.
 */
export function touching(
  model: Model,
  point: Float64Array | undefined,
  options: PresolveOptions,
): Orient {
  let floor: number | undefined;
  return function* (denominators, term, place) {
    try {
      return yield* strictly(denominators, term, place);
    } catch (error) {
      const { region } = denominators, ranges = new RatioRanges(region, options.env);
      if (!isForWantOfRows(error) || !isBounded(region)) throw error;
      const range = { low: yield* ranges.end(term, 1), high: -(yield* ranges.end(term, -1)) };
      const quotient = {
        ...term,
        least: 0,
        most: rangeOf(term.denominator, region).high,
        sign: 1,
        range,
      };
      if (range.high - range.low < Infinity) return quotient;
      const clipped = range.low === -Infinity ? "low" : "high", way = clipped === "low" ? 1 : -1;
      if (term.apply || !Number.isFinite(clipped === "low" ? range.high : range.low)) throw error;

      // Below `enough`, the term as it is minimised or capped changes nothing.
      let enough = -Infinity, weight = term.weight ?? 1;
      const sum = typeof place.within === "number"
        ? model.sumConstraints![place.within]
        : undefined;
      if (sum && sum.op !== "=") {
        const [{ terms, cap }] = sidesOf(termsOf(sum), sum), greatest = new Sum();
        for (const other of terms.toSpliced(place.index, 1)) {
          greatest.add(-(yield* ranges.leastOf(negated(other))));
        }
        [enough, weight] = [
          cap - greatest.total - 1e-6 * (Math.abs(cap) + greatest.size),
          terms[place.index].weight ?? 1,
        ];
      } else if (!sum && point && worstOfIn(model) > 0) {
        enough = floor ??= yield* leastOfWorst(model, region, point, options);
        weight *= model.sense;
      }
      if (!(enough > -Infinity && way * weight > 0)) throw error;
      const end = enough / weight - way * 1e-6 * Math.abs(enough / weight);
      const ends = clipped === "low"
        ? { low: Math.min(end, range.high) }
        : { high: Math.max(end, range.low) };
      return { ...quotient, range: { ...range, ...ends }, clipped };
    }
  };
}

/** A level that the terms cannot all be under at once; −∞ if none is found. */
function* leastOfWorst(
  model: Model,
  region: Region,
  point: Float64Array,
  { env }: PresolveOptions,
): Task<number> {
  const terms = minimisedTermsOf(model).slice(0, worstOfIn(model));
  const known = new Objective(terms, { count: terms.length, sign: 1 }).valueAt(point);
  for (let k = 0; k < MOST_LEVELS; k++) {
    const level = known - (Math.abs(known) || 1) * LEVEL_STEP ** k;
    const rows = terms.flatMap((term) => rowsKeeping(term, ratiosBelow(term, level)));
    const lp = new SafeLp({ ...region, rows: [...region.rows, ...rows] }, env);
    if (
      terms.some(({ apply, weight = 1 }) => apply && weight > 0 && level < 0) ||
      (yield* lp.minimize()) === Infinity
    ) return level;
  }
  return -Infinity;
}
