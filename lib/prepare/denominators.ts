/** Proves that each denominator keeps one strict sign, or finds points that show it does not. */
import { invalid, RatioError } from "../errors.ts";
import { Program } from "../lp/program.ts";
import type { Context } from "../lp/table.ts";
import { type Form, scaled, sizeAt, valueAt } from "../model/form.ts";
import { down, rangeOf } from "../model/interval.ts";
import type { Fraction, Model, Row } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { feasiblePoint, leastOver } from "./enclose.ts";
import { type Quotient, Verdict } from "./prepared.ts";
import { regionOf } from "./region.ts";

/** The least value of a form over the whole-number points: a safe bound, and the best point seen. */
export type WholeSearch = (
  form: Form,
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
  /** Rows that keep a denominator's sign between the whole-number points too. */
  readonly rows: Row[] = [];
  readonly #model: Model;
  readonly #region: Region;
  readonly #context: Context;
  readonly #searchWhole: WholeSearch;
  #program?: Program;

  constructor(model: Model, region: Region, context: Context, searchWhole: WholeSearch) {
    this.#model = model;
    this.#region = region;
    this.#context = context;
    this.#searchWhole = searchWhole;
  }

  /** The same ratios, times `factor`, each over a positive denominator. */
  *positive(ratios: readonly Fraction[], factor: number, kind: Kind): Task<Quotient[]> {
    const quotients: Quotient[] = [];
    for (let i = 0; i < ratios.length; i++) {
      const { numerator, denominator } = ratios[i];
      const { low, high } = rangeOf(denominator, this.#region);
      let sign = low > 0 ? 1 : -1, least = low > 0 ? low : -high;
      if (!(least > 0)) [sign, least] = yield* this.#signOf(denominator, kind, i);
      const most = sign > 0 ? high : -low;
      if (most < SMALLEST) {
        const fault =
          `its denominator stays below ${SMALLEST}. Multiply both halves by one number.`;
        throw invalid(pathOf(kind, i), fault);
      }
      quotients.push({
        numerator: scaled(numerator, sign * factor),
        denominator: scaled(denominator, sign),
        least,
        most,
        sign,
      });
      if (this.#context.pace.spend(6 * denominator.values.length + 200)) yield;
    }
    return quotients;
  }

  /** The form's sign, and its least distance from zero. */
  *#signOf(form: Form, kind: Kind, index: number): Task<[number, number]> {
    const program = this.#program ??= new Program(this.#region, this.#context);
    const whole = this.#region.integers.length > 0;
    const points: Float64Array[] = [];
    for (const sign of [1, -1]) {
      const least = yield* leastOver(program, { form, weight: sign });
      if (least > 0) return [sign, least];
      if (!whole) points.push(...yield* this.#witnesses(program, form));
    }
    for (const sign of whole ? [1, -1] : []) {
      const signed = scaled(form, sign);
      const { bound, x } = yield* this.#searchWhole(signed, (x) => signAt(signed, x) <= 0);
      if (bound === Infinity) throw new Verdict("infeasible");
      if (x) points.push(x);
      if (x && signAt(form, x) === 0) break;
      if (!(bound > 0)) continue;
      this.rows.push({ form: { ...signed, constant: signed.constant - bound / 2 }, op: ">=" });
      return [sign, bound];
    }
    for (const sign of [1, -1]) {
      const refusal = this.#refusal(form, points, kind, index);
      if (refusal) throw refusal;
      if (points.some((x) => signAt(form, x) === -sign)) continue;
      const least = yield* this.#closely(scaled(form, sign), points);
      if (least > 0) return [sign, least];
    }
    throw this.#refusal(form, points, kind, index) ?? new Verdict("unproven");
  }

  /**
   * The rounding on a wide box hides a tiny least value. Only points where the form is small matter,
   * and their box may be far smaller. Adds any that it finds to `points`.
   */
  *#closely(form: Form, points: Float64Array[]): Task<number> {
    const { rows, unit, integers } = this.#region;
    let region = this.#region, cap = sizeAt(form, unit);
    for (let zoom = 0; zoom < MOST_ZOOMS; zoom++) {
      const constant = form.constant - ZOOM * cap;
      cap = down(form.constant - constant);
      if (!(cap > 0)) break;
      try {
        const small: Row = { form: { ...form, constant }, op: "<=" };
        region = yield* regionOf(this.#model, [...rows, small], region, this.#context.pace);
      } catch (error) {
        if (error instanceof Verdict) return cap;
        throw error;
      }
      const program = new Program(region, this.#context);
      const least = yield* program.minimize({ form, weight: 1 });
      if (least > 0) return Math.min(least, cap);
      if (integers.length === 0) points.push(...yield* this.#witnesses(program, form));
      if (points.some((x) => signAt(form, x) <= 0)) break;
    }
    return -Infinity;
  }

  /** The program's point and, where its objective falls without end, one far along the ray. */
  *#witnesses(program: Program, form: Form): Task<Float64Array[]> {
    const near = yield* feasiblePoint(program, this.#context);
    if (!near || program.claim !== "unbounded") return near ? [near] : [];
    const slope = valueAt({ ...form, constant: 0 }, program.ray!);
    const distance = (2 * sizeAt(form, near) || Math.abs(slope)) / Math.abs(slope);
    near.forEach((value, j) => program.x[j] = value + distance * program.ray![j]);
    const far = yield* feasiblePoint(program, this.#context);
    return far ? [near, far] : [near];
  }

  #refusal(form: Form, points: Float64Array[], kind: Kind, ratio: number): RatioError | undefined {
    const [negative, zero, positive] = [-1, 0, 1]
      .map((sign) => points.find((x) => signAt(form, x) === sign));
    const shown = negative && positive ? [negative, positive] : zero ? [zero] : [];
    if (shown.length === 0) return undefined;
    const [first, second] = shown.map((x) =>
      `${short(valueAt(form, x))} at the feasible point ${this.#describe(x)}`
    );
    const doubt = valueAt(form, shown[0]) === 0 ? "" : ", which cannot be told from 0";
    const fault = second ? `changes sign: it is ${first}, and ${second}` : `is ${first}${doubt}`;
    const { names } = this.#model,
      subject = names ? `denominator ${spelt(form, names)}` : "denominator";
    return new RatioError(
      "denominator_vanishes",
      `${kind} ${ratio}: its ${subject} ${fault}. Add a bound or a row that keeps it away from 0.`,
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

type Kind = "Ratio" | "Ratio limit";

function pathOf(kind: Kind, index: number): string {
  return `${kind === "Ratio" ? "ratios" : "ratioConstraints"}[${index}]`;
}

function signAt(form: Form, x: Float64Array): number {
  const value = valueAt(form, x);
  return Math.abs(value) <= INDISTINCT * sizeAt(form, x) ? 0 : Math.sign(value);
}

/** The start of a form, as in "(x - 2 y + 1)": enough to find it in a model that has names. */
function spelt({ indices, values, constant }: Form, names: readonly string[]): string {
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
