/**
 * A quadratic below the objective on a box, in coordinates t from −1 to 1 about its centre.
 *
 * It touches the objective at an *anchor* τ in the box, where a ratio is r₀ and its denominator D₀.
 * With u = g·(t − τ) and v = e·(t − τ), where g = (c − r₀d)h/D₀ and e = dh/D₀ for half-widths h, a
 * ratio is exactly r₀ + u − uv + (r − r₀)v². So if r ≥ r₀ − κ, it is at least r₀ + u − (u + κv)v.
 * The ratios' quadratics are added before anything is bounded, so that they cancel.
 */
import { floats } from "../../arrays.ts";
import { type Box, clamp, down, EPSILON, quotientRange, rangeOf } from "../../model/interval.ts";
import type { Quotient } from "../../presolve/presolved.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { RatioSums } from "./ratio_sums.ts";
import type { Reduced } from "./reduced.ts";

export class Underestimate {
  readonly kept: Int32Array;
  readonly centre: Float64Array;
  readonly half: Float64Array;
  /** The quadratic is constant + linear·t + tᵀ·square·t, with `square` symmetric. */
  constant: number = 0;
  readonly linear: Float64Array;
  readonly square: Float64Array;
  /** How much of what the quadratic leaves out is due to each coordinate. */
  readonly remainder: Float64Array;
  /** Each ratio's least value on the whole region, as far as it is known. */
  readonly floors: Float64Array;
  /** What all the expansions so far have cost. */
  work: number = 0;
  readonly #ratios: readonly Quotient[];
  readonly #table: Float64Array;
  readonly #rows: Float64Array;
  readonly #reach: Float64Array;
  readonly #normal: Float64Array;
  readonly #e: Float64Array;
  readonly #anchor: Float64Array;
  readonly #offset: Float64Array;
  readonly #sums: RatioSums;

  constructor(ratios: readonly Quotient[], { kept, table, rows }: Reduced) {
    const k = kept.length;
    this.#ratios = ratios;
    this.#table = table;
    this.#rows = rows;
    this.kept = kept;
    this.centre = floats(k);
    this.half = floats(k);
    this.linear = floats(k);
    this.square = floats(k * k);
    this.remainder = floats(k);
    this.floors = floats(ratios.length).fill(-Infinity);
    this.#reach = floats(k);
    this.#normal = floats(k);
    this.#e = floats(k);
    this.#anchor = floats(k);
    this.#offset = floats(k);
    const { floors, half, linear, square, remainder } = this;
    const [reach, anchor, offset] = [this.#reach, this.#anchor, this.#offset];
    this.#sums = new RatioSums({
      table,
      floors,
      half,
      reach,
      anchor,
      offset,
      linear,
      square,
      remainder,
    });
  }

  /** The anchor is the box's nearest point to `towards`, or else its centre. */
  *expand(box: Box, counter: WorkCounter, towards?: ArrayLike<number>): Task {
    const { kept, centre, half, square } = this, sums = this.#sums;
    const k = kept.length, p = this.#ratios.length;
    for (let a = 0; a < k; a++) {
      const low = box.lower[kept[a]], high = box.upper[kept[a]];
      centre[a] = (low + high) / 2;
      half[a] = Math.max(centre[a] - low, high - centre[a]) * (1 + EPSILON);
      this.#reach[a] = Math.max(-low, high);
      const offset = towards && half[a] > 0 ? (towards[kept[a]] - centre[a]) / half[a] : 0;
      this.#offset[a] = clamp(offset, -1, 1);
      this.#anchor[a] = centre[a] + this.#offset[a] * half[a];
      this.linear[a] = this.remainder[a] = 0;
    }
    square.fill(0);
    sums.clear(!towards);
    const work = Math.ceil(k * k / 2) + 10 * k + 20, batch = Math.ceil(2e5 / work);
    for (let from = 0; from < p; from += batch) {
      const to = Math.min(from + batch, p);
      sums.add(from, to);
      while (sums.steep.length > 0) this.#addConstant(sums.steep.pop()!, box);
      if (counter.spend(work * (to - from))) yield;
    }
    this.work += work * p;
    for (let a = 0; a < k; a++) {
      for (let b = 0; b < a; b++) {
        square[a * k + b] = square[b * k + a] = (square[a * k + b] + square[b * k + a]) / 2;
      }
    }
    if (towards) this.#moveToCentre();
    this.constant = sums.sum.total - sums.allowance - 2 * EPSILON * sums.sum.size;
  }

  /** The objective at `x`, roughly. The table is several times quicker to read than the functions. */
  estimate(x: Float64Array): number {
    const table = this.#table, { kept } = this, k = kept.length;
    let sum = 0;
    for (let c = 0, d = k + 2; c < table.length; c += 2 * k + 4, d += 2 * k + 4) {
      let N = table[c + k], D = table[d + k];
      for (let j = 0; j < k; j++) {
        N += table[c + j | 0] * x[kept[j]];
        D += table[d + j | 0] * x[kept[j]];
      }
      sum += N / D;
    }
    return sum;
  }

  /**
   * Where weight · row ≤ 0, so is weight · row · (1 − e·t) for any e with Σ|e| ≤ 1. This adds the
   * part −weight · row · e·t, with the e that best cancels the curvature across the row. The caller
   * must add weight · row itself.
   */
  flattenAcross(f: number, weight: number): void {
    const { centre, half, linear, square } = this;
    const rows = this.#rows, normal = this.#normal, e = this.#e;
    const k = centre.length, at = f * (k + 2);
    let value = weight * rows[at + k], size = Math.abs(value), norm = 0;
    for (let a = 0; a < k; a++) {
      const slope = weight * rows[at + a];
      value += slope * centre[a];
      size += Math.abs(slope) * this.#reach[a];
      norm += (normal[a] = slope * half[a]) ** 2;
    }
    const error = Math.abs(weight) * rows[at + k + 1] + (2 * k + 8) * EPSILON * size;
    if (!(norm > (1e3 * error) ** 2)) return;

    let across = 0, length = 0, entries = 0;
    for (let a = 0; a < k; a++) {
      let sum = 0;
      for (let b = 0; b < k; b++) sum += square[a * k + b] * normal[b];
      across += (e[a] = sum / norm) * normal[a];
    }
    for (let a = 0; a < k; a++) length += Math.abs(e[a] = 2 * e[a] - across / norm * normal[a]);
    const scale = Math.min(1, 0.999 / length);
    if (!(length < Infinity)) return;
    for (let a = 0; a < k; a++) {
      linear[a] -= scale * value * e[a];
      entries += Math.abs(linear[a]);
      for (let b = 0; b < k; b++) {
        entries += Math.abs(square[a * k + b] -= scale * (normal[a] * e[b] + normal[b] * e[a]) / 2);
      }
    }
    this.constant = down(this.constant - error - EPSILON * entries);
  }

  /** With s = t − τ, l·s + sᵀQs is (l − 2Qτ)·t + tᵀQt + τ·(Qτ − l). */
  #moveToCentre(): void {
    const { linear, square } = this, offset = this.#offset, k = linear.length;
    for (let a = 0; a < k; a++) {
      let slope = 0;
      for (let b = 0; b < k; b++) slope += square[a * k + b] * offset[b];
      this.#sums.sum.add(offset[a] * (slope - linear[a]));
      linear[a] -= 2 * slope;
    }
  }

  /** Bounds ratio i by intervals, and charges the remainder to the coordinates that move its two halves most. */
  #addConstant(i: number, box: Box): void {
    const { numerator, denominator, least, most } = this.#ratios[i];
    const { half, remainder } = this;
    const table = this.#table, k = half.length, c = 2 * i * (k + 2), d = c + k + 2;
    const height = rangeOf(denominator, box), top = rangeOf(numerator, box);
    const L = Math.max(height.low, least), U = Math.max(Math.min(height.high, most), L);
    const { low, high } = quotientRange(top, L, U);
    const floor = Math.max(low, this.floors[i]);
    this.#sums.sum.add(down(floor));

    const typical = (top.low + top.high) / (L + U);
    const loss = Math.min(high - floor, Math.abs(typical - floor) + (top.high - top.low) / U);
    let swingD = 0, swingN = 0;
    for (let j = 0; j < k; j++) {
      swingD += Math.abs(table[d + j]) * half[j];
      swingN += Math.abs(table[c + j]) * half[j];
    }
    const sizeN = Math.max(-top.low, top.high);
    for (let j = 0; j < k; j++) {
      const ofD = swingD > 0 ? Math.abs(table[d + j]) / swingD : 0;
      const ofN = swingN > 0 ? Math.abs(table[c + j]) / sizeN : 0;
      remainder[j] += loss * half[j] * (ofD + ofN / 2);
    }
  }
}
