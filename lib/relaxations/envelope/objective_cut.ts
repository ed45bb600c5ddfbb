/**
 * One linear function that lies below the whole objective. McCormick's planes err on each ratio, and
 * those errors add up. Here the ratios are summed first, so that their curvatures cancel.
 *
 * Let z ≥ 0 be the distances from a corner of the box, zₙ = 1, and N − r̂·D = Σⱼ eⱼ·zⱼ for any r̂. Then
 *
 *     Σᵢ Nᵢ/Dᵢ = Σᵢ r̂ᵢ + Σⱼ zⱼ · Σᵢ eᵢⱼ/Dᵢ
 *
 * Each eᵢⱼ/Dᵢ lies above a line in Dᵢ, so one LP bounds the inner sum, which is zⱼ's *rate*.
 */
import { floats } from "../../arrays.ts";
import type { Term } from "../../lp/lp.ts";
import { addTo, type Affine, identity } from "../../model/affine.ts";
import { type Box, clamp, down, EPSILON, rangeOf } from "../../model/interval.ts";
import type { Presolved, Quotient } from "../../presolve/presolved.ts";
import type { Task, WorkCounter } from "../../task.ts";
import type { LiftedBox } from "./lifted_box.ts";

/** Lines that lie below a rate: a weighted sum of the denominators, and a constant. */
export interface Lines {
  readonly terms: Term[];
  readonly constant: number;
}

export class ObjectiveCut {
  /** The corner, as a box of one point. */
  readonly corner: Box;
  readonly #ratios: readonly Quotient[];
  readonly #ranges: LiftedBox;
  /** 1 where the corner is at a variable's lower end, and −1 at its upper. */
  readonly #way: Float64Array;
  /** A safe bound on each rate; 0 for a variable that is fixed. */
  readonly #rates: Float64Array;
  /** For each ratio its e, rounded down. */
  readonly #excess: Float64Array[] = [];
  /** Σ r̂, rounded down. */
  #level = 0;

  /** The cut that holds within the `ranges` as they shrink, and errs least around the `typical` point. */
  static *around(
    problem: Presolved,
    ranges: LiftedBox,
    typical: Float64Array,
    counter: WorkCounter,
  ): Task<ObjectiveCut> {
    const cut = new ObjectiveCut(problem, ranges, typical), { lower: corner } = cut.corner;
    const distances = cut.#rates.map((_, j) =>
      j < corner.length ? Math.abs(typical[j] - corner[j]) : 1
    );
    for (let i = 0; i < ranges.p; i++) {
      cut.#addRatio(i, distances);
      if (counter.spend(30 * distances.length)) yield;
    }
    return cut;
  }

  private constructor({ region, ratios }: Presolved, ranges: LiftedBox, typical: Float64Array) {
    const { n, lower, upper } = region;
    this.#ratios = ratios;
    this.#ranges = ranges;
    this.#way = typical.map((at, j) => at - lower[j] <= upper[j] - at ? 1 : -1);
    const corner = this.#way.map((way, j) => way > 0 ? lower[j] : upper[j]);
    this.corner = { lower: corner, upper: corner };
    this.#rates = floats(n + 1).map((_, j) => j < n && lower[j] === upper[j] ? 0 : -Infinity);
  }

  #addRatio(i: number, distances: Float64Array): void {
    const { numerator, denominator } = this.#ratios[i], { lower, upper, firstR } = this.#ranges;
    const way = this.#way, n = way.length, c = floats(n + 1), d = floats(n + 1);
    addTo(c, 1, numerator);
    addTo(d, 1, denominator);
    for (let j = 0; j < n; j++) {
      c[j] *= way[j];
      d[j] *= way[j];
    }
    const height = rangeOf(denominator, this.corner);
    c[n] = rangeOf(numerator, this.corner).low;
    d[n] = height.low;
    const level = clamp(medianQuotient(c, d, distances), lower[firstR + i], upper[firstR + i]);
    if (level > 0) d[n] = height.high;
    for (let j = 0; j <= n; j++) {
      c[j] = c[j] - level * d[j] - 2 * EPSILON * (Math.abs(c[j]) + Math.abs(level * d[j]));
    }
    this.#excess.push(c);
    this.#level = down(this.#level + level);
  }

  /** Raises each rate to what the denominators' ranges alone give. */
  *raiseByRanges(counter: WorkCounter): Task {
    const { lower, upper, firstD } = this.#ranges, excess = this.#excess;
    for (let j = 0; j < this.#rates.length; j++) {
      let sum = 0;
      for (let i = 0; i < excess.length; i++) {
        const e = excess[i][j];
        sum = down(sum + down(e / (e > 0 ? upper : lower)[firstD + i]));
      }
      this.raise(j, sum);
      if (counter.spend(10 * excess.length)) yield;
    }
  }

  /** For rate j: the secant of each concave e/D, and the parallel tangent of each convex one. */
  linesFor(j: number): Lines {
    const { lower, upper, firstD } = this.#ranges;
    let constant = 0;
    const terms = this.#ratios.map(({ denominator }, i): Term => {
      const e = this.#excess[i][j], L = lower[firstD + i], U = upper[firstD + i];
      const weight = -e / L / U;
      const least = e > 0
        ? 2 * down(Math.sqrt(e) * Math.sqrt(-weight))
        : Math.min(e / L - weight * L, e / U - weight * U);
      constant = down(constant + down(least));
      return { affine: denominator, weight };
    });
    return { terms, constant };
  }

  /** Raises rate j to `to`, if that is higher and has not overflowed. */
  raise(j: number, to: number): void {
    if (to > this.#rates[j] && to < Infinity) this.#rates[j] = to;
  }

  /** The function, less `cutoff`; undefined if a number in it is not finite. */
  affine(cutoff: number): Affine | undefined {
    const rates = this.#rates,
      values = this.#way.map((way, j) => way * rates[j]),
      n = values.length;
    const slopes = { indices: identity(n), values, constant: 0 };
    const atCorner = rangeOf(slopes, this.corner).high;
    const constant = down(down(down(this.#level + rates[n]) - atCorner) - cutoff);
    const isFinite = Number.isFinite(constant) && values.every(Number.isFinite);
    return isFinite ? { ...slopes, constant } : undefined;
  }
}

/** The r that makes Σ weight · |c − r·d| least. */
function medianQuotient(c: Float64Array, d: Float64Array, weights: Float64Array): number {
  const massOf = (j: number): number => weights[j] * Math.abs(d[j]);
  const order = [...c.keys()].filter((j) => massOf(j) > 0)
    .sort((j, k) => c[j] / d[j] - c[k] / d[k]);
  let half = order.reduce((sum, j) => sum + massOf(j), 0) / 2;
  const median = order.find((j) => (half -= massOf(j)) <= 0);
  return median === undefined ? 0 : c[median] / d[median];
}
