/** Proves that each denominator keeps one strict sign, or finds points that show it does not. */
import { invalid, RatioError } from "../errors.ts";
import type { Environment } from "../lp/lp.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { type Affine, scaled, sizeAt, valueAt } from "../model/affine.ts";
import { type Box, down, rangeOf } from "../model/interval.ts";
import type { Fraction, Model, Row } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { feasiblePoint, leastOver } from "./enclose.ts";
import { PresolveOutcome, type Quotient } from "./presolved.ts";
import { regionOf } from "./region.ts";

/** The least value of an affine function over the integer points: a safe bound, and the best point seen. */
export type IntegerSearch = (
  affine: Affine,
  isEnough: (x: Float64Array) => boolean,
) => Task<{ bound: number; x?: Float64Array }>;

/** A value below this share of its terms' magnitudes cannot be told from zero. */
const INDISTINCT = 1e-10;
/** A value this share of its terms' magnitudes below zero is zero, but for its rounding. */
const ROUNDED_ZERO = 1e-13;
/** Each closer look at a denominator takes in this share of the values of the one before. */
const ZOOM = 1e-6;
const MOST_ZOOMS = 8;
/** Below this, the square of a denominator is lost to underflow. */
const SMALLEST = 1e-100;
const SHOWN_VARIABLES = 12, SHOWN_TERMS = 4;

export class Denominators {
  /** Rows that keep a denominator's sign between the integer points too. */
  readonly rows: Row[] = [];
  readonly region: Region;
  readonly #model: Model;
  readonly #env: Environment;
  readonly #searchIntegers: IntegerSearch;
  #lp?: SafeLp;

  constructor(model: Model, region: Region, env: Environment, searchIntegers: IntegerSearch) {
    this.#model = model;
    this.region = region;
    this.#env = env;
    this.#searchIntegers = searchIntegers;
  }

  /** The same ratio over a positive denominator. */
  *quotient(
    { numerator, denominator }: Fraction,
    place: Place,
  ): Task<Quotient> {
    const { low, high } = rangeOf(denominator, this.region);
    let sign = low > 0 ? 1 : -1, least = low > 0 ? low : -high;
    if (!(least > 0)) [sign, least] = yield* this.#signOf(denominator, place);
    const most = sign > 0 ? high : -low;
    if (most < SMALLEST) {
      const fault = `its denominator stays below ${SMALLEST}. Multiply both halves by one number.`;
      throw invalid(pathOf(place), fault);
    }
    if (this.#env.counter.spend(6 * denominator.values.length + 200)) yield;
    return {
      numerator: scaled(numerator, sign),
      denominator: scaled(denominator, sign),
      least,
      most,
      sign,
    };
  }

  /**
   * The one sign that the function has wherever it is not zero, if it has one. An LP shows that only
   * to rounding, so a row then holds the function to it.
   */
  *weakSignOf(affine: Affine): Task<number | undefined> {
    const { low, high } = rangeOf(affine, this.region);
    if (low >= 0 !== high <= 0) return low >= 0 ? 1 : -1;
    const lp = this.#lp ??= new SafeLp(this.region, this.#env), signs: number[] = [];
    for (const sign of [1, -1]) {
      const term = { affine, weight: sign }, least = yield* leastOver(lp, term);
      if (least < 0 && (lp.claim !== "optimal" || sign * signAt(affine, lp.x) < 0)) continue;
      const rounding = { affine: sizeBelow(affine, this.region), weight: ROUNDED_ZERO };
      const holds = least >= 0 || (yield* lp.provesNonNegative(term, rounding)) ||
        (yield* lp.provesNonNegative(term));
      if (holds) signs.push(sign);
    }
    if (signs.length !== 1) return undefined;
    this.rows.push({ affine: scaled(affine, signs[0]), op: ">=" });
    return signs[0];
  }

  /** The function's sign, and its least distance from zero. */
  *#signOf(affine: Affine, place: Place): Task<[number, number]> {
    const lp = this.#lp ??= new SafeLp(this.region, this.#env);
    const hasIntegers = this.region.integers.length > 0;
    const points: Float64Array[] = [];
    for (const sign of [1, -1]) {
      const least = yield* leastOver(lp, { affine, weight: sign });
      if (least > 0) return [sign, least];
      if (!hasIntegers) points.push(...yield* this.witnesses(lp, affine));
    }
    for (const sign of hasIntegers ? [1, -1] : []) {
      const signed = scaled(affine, sign);
      const { bound, x } = yield* this.#searchIntegers(signed, (x) => signAt(signed, x) <= 0);
      if (bound === Infinity) throw new PresolveOutcome("infeasible");
      if (x) points.push(x);
      if (x && signAt(affine, x) === 0) break;
      if (!(bound > 0)) continue;
      this.rows.push({ affine: { ...signed, constant: signed.constant - bound / 2 }, op: ">=" });
      return [sign, bound];
    }
    for (const sign of [1, -1]) {
      const refusal = this.refusal(affine, points, place);
      if (refusal) throw refusal;
      if (points.some((x) => signAt(affine, x) === -sign)) continue;
      const least = yield* this.#closely(scaled(affine, sign), points);
      if (least > 0) return [sign, least];
    }
    throw this.refusal(affine, points, place) ?? new PresolveOutcome("unproven");
  }

  /**
   * The rounding on a wide box hides a tiny least value. Only points where the function is small matter,
   * and their box may be far smaller. Adds any that it finds to `points`.
   */
  *#closely(affine: Affine, points: Float64Array[]): Task<number> {
    const { rows, unit, integers } = this.region;
    let region = this.region, cap = sizeAt(affine, unit);
    for (let zoom = 0; zoom < MOST_ZOOMS; zoom++) {
      const constant = affine.constant - ZOOM * cap;
      cap = down(affine.constant - constant);
      if (!(cap > 0)) break;
      try {
        const small: Row = { affine: { ...affine, constant }, op: "<=" };
        region = yield* regionOf(this.#model, [...rows, small], region, this.#env.counter);
      } catch (error) {
        if (error instanceof PresolveOutcome) return cap;
        throw error;
      }
      const lp = new SafeLp(region, this.#env);
      const least = yield* lp.minimize({ affine, weight: 1 });
      if (least > 0) return Math.min(least, cap);
      if (integers.length === 0) points.push(...yield* this.witnesses(lp, affine));
      if (points.some((x) => signAt(affine, x) <= 0)) break;
    }
    return -Infinity;
  }

  /** The LP's point and, where its objective falls without end, one far along the ray. */
  *witnesses(lp: SafeLp, affine: Affine): Task<Float64Array[]> {
    const near = yield* feasiblePoint(lp, this.#env);
    if (!near || lp.claim !== "unbounded") return near ? [near] : [];
    const slope = valueAt({ ...affine, constant: 0 }, lp.ray!);
    const distance = (2 * sizeAt(affine, near) || Math.abs(slope)) / Math.abs(slope);
    near.forEach((value, j) => lp.x[j] = value + distance * lp.ray![j]);
    const far = yield* feasiblePoint(lp, this.#env);
    return far ? [near, far] : [near];
  }

  /** The error for a denominator that these points show to be zero, or of both signs. */
  refusal(
    affine: Affine,
    points: Float64Array[],
    place: Place,
    why: string = "",
  ): RatioError | undefined {
    const [negative, zero, positive] = [-1, 0, 1]
      .map((sign) => points.find((x) => signAt(affine, x) === sign));
    const shown = negative && positive ? [negative, positive] : zero ? [zero] : [];
    if (shown.length === 0) return undefined;
    const [first, second] = shown.map((x) =>
      `${short(valueAt(affine, x))} at the feasible point ${this.#describe(x)}`
    );
    const doubt = valueAt(affine, shown[0]) === 0 ? "" : ", which cannot be told from 0";
    const fault = second ? `changes sign: it is ${first}, and ${second}` : `is ${first}${doubt}`;
    const { names } = this.#model,
      subject = names ? `denominator ${spelt(affine, names)}` : "denominator";
    const isPositive = !second && rangeOf(affine, this.region).low > -1;
    const step = isPositive ? integerStep(affine, this.region) : undefined;
    const named = names ?? Array.from(shown[0], (_, j) => `x[${j}]`);
    const example = step ? `, such as ${spelt(affine, named).slice(1, -1)} >= ${short(step)}` : "";
    return new RatioError(
      "denominator_vanishes",
      `${
        labelOf(place)
      }: its ${subject} ${fault}${why}. Add a bound or a constraint that keeps it away from 0${example}.`,
      {
        ratio: place.index,
        path: pathOf(place),
        points: shown.map((x) => Array.from(x, (value) => value + 0)),
      },
    );
  }

  #describe(x: Float64Array): string {
    const names = this.#model.names;
    const entries = Array.from(
      x.subarray(0, SHOWN_VARIABLES),
      (value, j) => names ? `${names[j]} = ${short(value)}` : short(value),
    );
    return `[${entries.join(", ")}${x.length > SHOWN_VARIABLES ? ", …" : ""}]`;
  }
}

/** Where a ratio stands in the caller's problem: in the objective, unless a constraint is named. */
export interface Place {
  readonly index: number;
  /** The number of its sum constraint, or `"ratio"` if it is a ratio constraint. */
  readonly within?: number | "ratio";
}

function pathOf({ index, within }: Place): string {
  if (within === "ratio") return `ratioConstraints[${index}]`;
  return `${within === undefined ? "" : `sumConstraints[${within}].`}ratios[${index}]`;
}

function labelOf({ index, within }: Place): string {
  if (within === "ratio") return `Ratio constraint ${index}`;
  return within === undefined ? `Ratio ${index}` : `Sum constraint ${within}, ratio ${index}`;
}

/** An affine function that is at most the sum of the terms' magnitudes, everywhere on the box. */
function sizeBelow({ indices, values, constant }: Affine, { lower, upper }: Box): Affine {
  const sideOf = (j: number): number => lower[j] >= 0 ? 1 : upper[j] <= 0 ? -1 : 0;
  return {
    indices,
    values: values.map((a, k) => Math.abs(a) * sideOf(indices[k])),
    constant: Math.abs(constant),
  };
}

export function signAt(affine: Affine, x: Float64Array): number {
  const value = valueAt(affine, x);
  return Math.abs(value) <= INDISTINCT * sizeAt(affine, x) ? 0 : Math.sign(value);
}

/** The start of an affine function, as in "(x - 2 y + 1)": enough to find it in a model that has names. */
function spelt({ indices, values, constant }: Affine, names: readonly string[]): string {
  const terms: string[] = [];
  for (let k = 0; k < values.length && terms.length <= SHOWN_TERMS; k++) {
    if (values[k] !== 0) {
      terms.push(`${short(values[k])} ${names[indices[k]]}`.replace(/^(-?)1 /, "$1"));
    }
  }
  if (constant !== 0 || terms.length === 0) terms.push(short(constant));
  if (terms.length > SHOWN_TERMS) terms.splice(SHOWN_TERMS, Infinity, "…");
  return `(${terms.join(" + ").replaceAll("+ -", "- ")})`;
}

function short(value: number): string {
  return String(Number(value.toPrecision(7)));
}

/** If the function is of integers alone and never negative, a value that it reaches wherever it is not zero. */
export function integerStep(affine: Affine, region: Region): number | undefined {
  const { indices, values, constant } = affine, { lower, isInteger } = region;
  const used = [...values.keys()].filter((k) => values[k] !== 0);
  if (used.length === 0 || !used.every((k) => isInteger[indices[k]])) return undefined;
  if (constant === 0 && used.every((k) => values[k] > 0 && lower[indices[k]] >= 0)) {
    return used.reduce((least, k) => Math.min(least, values[k]), Infinity);
  }
  return Number.isInteger(constant) && values.every(Number.isInteger) ? 1 : undefined;
}
