/** Proves that each denominator keeps one strict sign, or finds points that show it does not. */
import { invalid, RatioError } from "../errors.ts";
import type { Environment } from "../lp/lp.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { type Affine, scaled, sizeAt, valueAt } from "../model/affine.ts";
import { down, rangeOf } from "../model/interval.ts";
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
/** Each closer look at a denominator takes in this share of the values of the one before. */
const ZOOM = 1e-6;
const MOST_ZOOMS = 8;
/** Below this, the square of a denominator is lost to underflow. */
const SMALLEST = 1e-100;
const SHOWN_VARIABLES = 12, SHOWN_TERMS = 4;

export class Denominators {
  /** Rows that keep a denominator's sign between the integer points too. */
  readonly rows: Row[] = [];
  readonly #model: Model;
  readonly #region: Region;
  readonly #env: Environment;
  readonly #searchIntegers: IntegerSearch;
  #lp?: SafeLp;

  constructor(model: Model, region: Region, env: Environment, searchIntegers: IntegerSearch) {
    this.#model = model;
    this.#region = region;
    this.#env = env;
    this.#searchIntegers = searchIntegers;
  }

  /** The same ratio, times `factor`, over a positive denominator. `kind` and `index` name it. */
  *quotient(
    { numerator, denominator }: Fraction,
    factor: number,
    kind: Kind,
    index: number,
  ): Task<Quotient> {
    const { low, high } = rangeOf(denominator, this.#region);
    let sign = low > 0 ? 1 : -1, least = low > 0 ? low : -high;
    if (!(least > 0)) [sign, least] = yield* this.#signOf(denominator, kind, index);
    const most = sign > 0 ? high : -low;
    if (most < SMALLEST) {
      const fault = `its denominator stays below ${SMALLEST}. Multiply both halves by one number.`;
      throw invalid(pathOf(kind, index), fault);
    }
    if (this.#env.counter.spend(6 * denominator.values.length + 200)) yield;
    return {
      numerator: scaled(numerator, sign * factor),
      denominator: scaled(denominator, sign),
      least,
      most,
      sign,
    };
  }

  /** The function's sign, and its least distance from zero. */
  *#signOf(affine: Affine, kind: Kind, index: number): Task<[number, number]> {
    const lp = this.#lp ??= new SafeLp(this.#region, this.#env);
    const hasIntegers = this.#region.integers.length > 0;
    const points: Float64Array[] = [];
    for (const sign of [1, -1]) {
      const least = yield* leastOver(lp, { affine, weight: sign });
      if (least > 0) return [sign, least];
      if (!hasIntegers) points.push(...yield* this.#witnesses(lp, affine));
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
      const refusal = this.#refusal(affine, points, kind, index);
      if (refusal) throw refusal;
      if (points.some((x) => signAt(affine, x) === -sign)) continue;
      const least = yield* this.#closely(scaled(affine, sign), points);
      if (least > 0) return [sign, least];
    }
    throw this.#refusal(affine, points, kind, index) ?? new PresolveOutcome("unproven");
  }

  /**
   * The rounding on a wide box hides a tiny least value. Only points where the function is small matter,
   * and their box may be far smaller. Adds any that it finds to `points`.
   */
  *#closely(affine: Affine, points: Float64Array[]): Task<number> {
    const { rows, unit, integers } = this.#region;
    let region = this.#region, cap = sizeAt(affine, unit);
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
      if (integers.length === 0) points.push(...yield* this.#witnesses(lp, affine));
      if (points.some((x) => signAt(affine, x) <= 0)) break;
    }
    return -Infinity;
  }

  /** The LP's point and, where its objective falls without end, one far along the ray. */
  *#witnesses(lp: SafeLp, affine: Affine): Task<Float64Array[]> {
    const near = yield* feasiblePoint(lp, this.#env);
    if (!near || lp.claim !== "unbounded") return near ? [near] : [];
    const slope = valueAt({ ...affine, constant: 0 }, lp.ray!);
    const distance = (2 * sizeAt(affine, near) || Math.abs(slope)) / Math.abs(slope);
    near.forEach((value, j) => lp.x[j] = value + distance * lp.ray![j]);
    const far = yield* feasiblePoint(lp, this.#env);
    return far ? [near, far] : [near];
  }

  #refusal(
    affine: Affine,
    points: Float64Array[],
    kind: Kind,
    ratio: number,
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
    return new RatioError(
      "denominator_vanishes",
      `${kind} ${ratio}: its ${subject} ${fault}. Add a bound or a constraint that keeps it away from 0.`,
      {
        ratio,
        path: pathOf(kind, ratio),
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

type Kind = "Ratio" | "Ratio constraint";

function pathOf(kind: Kind, index: number): string {
  return `${kind === "Ratio" ? "ratios" : "ratioConstraints"}[${index}]`;
}

function signAt(affine: Affine, x: Float64Array): number {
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
