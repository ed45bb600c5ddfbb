/** What the variables' box and the ratios' rectangles say about each other, without an LP. */
import { bytes, floats, ints } from "../../arrays.ts";
import { Combination } from "../../lp/combination.ts";
import { down, EPSILON, type Range, rangeOf, sizeOn, up } from "../../model/interval.ts";
import { EMPTY, propagate } from "../../model/propagate.ts";
import { LOCKED_DOWN, LOCKED_UP } from "../../model/region.ts";
import type { Presolved } from "../../presolve/presolved.ts";
import type { Task, WorkCounter } from "../../task.ts";
import type { Curve } from "./curves.ts";
import type { LiftedBox } from "./lifted_box.ts";

/** A numerator or denominator whose range at the root is this many times its range here bounds the variables. */
const MUCH_NARROWER = 1e4;

export class Propagation {
  readonly #presolved: Presolved;
  readonly #lifted: LiftedBox;
  readonly #counter: WorkCounter;
  readonly #sum: Combination;
  /** Lower bounds on the objective's slope along each variable, in one direction. */
  readonly #slope: Float64Array;
  /** The most that each numerator's terms come to at the root. */
  readonly #numeratorSize: number[];
  readonly #candidates: Int32Array;
  readonly #isCandidate: Uint8Array;

  constructor(presolved: Presolved, lifted: LiftedBox, counter: WorkCounter) {
    const { n } = presolved.region;
    this.#presolved = presolved;
    this.#lifted = lifted;
    this.#counter = counter;
    this.#sum = new Combination(n, lifted);
    this.#slope = floats(n);
    this.#numeratorSize = presolved.ratios.map(({ numerator }) =>
      sizeOn(numerator, presolved.region)
    );
    this.#candidates = ints(n);
    this.#isCandidate = bytes(n);
  }

  /**
   * Tightens each D and r from the variables' box; false if nothing is left. If N − s·D ≥ b > 0 on
   * the box, then r ≥ s + b/U.
   */
  *fromVariables(): Task<boolean> {
    const { ratios, region } = this.#presolved, lifted = this.#lifted, sum = this.#sum;
    const { lower, upper } = lifted;
    sum.setBox(lifted);
    for (let i = 0; i < ratios.length; i++) {
      const { numerator, denominator, least, most } = ratios[i];
      const D = lifted.firstD + i, r = lifted.firstR + i;
      const { low, high } = rangeOf(denominator, lifted);
      lifted.raise(D, low);
      lifted.cap(D, high);
      for (let sign = 1; sign >= -1; sign -= 2) {
        const end = sign > 0 ? lower[r] : -upper[r];
        sum.clear();
        sum.add(numerator, sign);
        sum.add(denominator, -end);
        const margin = sum.floor();
        if (margin > 0 && sign > 0) lifted.raise(r, down(end + down(margin / upper[D])));
        if (margin > 0 && sign < 0) lifted.cap(r, -down(end + down(margin / upper[D])));
      }
      if (most - least > MUCH_NARROWER * lifted.width(D) || most > MUCH_NARROWER * upper[D]) {
        if (propagate(denominator, 1, upper[D], lifted, region.isInteger) === EMPTY) return false;
        if (propagate(denominator, -1, -lower[D], lifted, region.isInteger) === EMPTY) return false;
      }
      const { low: fewest, high: highest } = productRange(lifted, i);
      if (this.#numeratorSize[i] > MUCH_NARROWER * Math.max(-fewest, highest)) {
        if (propagate(numerator, 1, highest, lifted, region.isInteger) === EMPTY) return false;
        if (propagate(numerator, -1, -fewest, lifted, region.isInteger) === EMPTY) return false;
      }
      if (this.#counter.spend(6 * sum.work + 100)) yield;
    }
    return !lifted.isEmpty();
  }

  /** On a curve r = k + K/D, each of the two ranges gives the other. */
  alongCurves(curves: readonly (Curve | undefined)[]): void {
    const lifted = this.#lifted, { lower, upper } = lifted;
    for (let i = 0; i < curves.length; i++) {
      if (!curves[i]) continue;
      const { k, low, high } = curves[i]!, D = lifted.firstD + i, r = lifted.firstR + i;
      lifted.raise(r, down(k + down(low / upper[D])));
      lifted.cap(r, up(k + up(high / lower[D])));
      if (upper[r] > k) lifted.raise(D, down(low / up(upper[r] - k)));
      if (lower[r] > k) lifted.cap(D, up(high / down(lower[r] - k)));
    }
  }

  /**
   * If no row stops a variable from moving one way, and that lowers the objective everywhere in
   * the lifted box, then every optimum has it at the end of its range. Gives how many were fixed so, or
   * −1 if the lifted box holds no optimum.
   */
  *fixMonotone(): Task<number> {
    const { region } = this.#presolved, { lower, upper } = this.#lifted;
    const candidates = this.#candidates;
    let fixed = 0;
    for (let way = -1; way <= 1; way += 2) {
      const lock = way < 0 ? LOCKED_DOWN : LOCKED_UP;
      const ends = way < 0 ? region.lower : region.upper, far = way < 0 ? upper : lower;
      let count = 0;
      for (let j = 0; j < region.n; j++) {
        const movable = !(region.locks[j] & lock) && far[j] !== ends[j];
        this.#isCandidate[j] = movable ? 1 : 0;
        this.#slope[j] = 0;
        if (movable) candidates[count++] = j;
      }
      for (let i = 0; i < this.#lifted.p && count > 0; i++) {
        if (this.#counter.spend(12 * this.#addGains(i, way, count))) yield;
      }
      for (let c = 0; c < count; c++) {
        const j = candidates[c];
        if (!(this.#slope[j] > 0)) continue;
        if (ends[j] < lower[j] || ends[j] > upper[j]) return -1;
        far[j] = ends[j];
        fixed++;
      }
    }
    return fixed;
  }

  /**
   * Adds the least that ratio i gains from each candidate's move. A step h along variable j changes
   * it by h·(cⱼ − r·dⱼ) / (D + h·dⱼ), where h is ±1 for an integer and vanishes otherwise.
   */
  #addGains(i: number, way: number, count: number): number {
    const { ratios, region: { n, isInteger } } = this.#presolved, lifted = this.#lifted;
    const { numerator, denominator, least } = ratios[i];
    const L = lifted.lower[lifted.firstD + i], U = lifted.upper[lifted.firstD + i];
    const s = lifted.lower[lifted.firstR + i], t = lifted.upper[lifted.firstR + i];
    const slope = this.#slope, candidates = this.#candidates, rounding = (lifted.p + 8) * EPSILON;
    const overL = 1 / L, overU = 1 / U;
    const add = (j: number, c: number, d: number): void => {
      const term = d * (d > 0 ? s : t);
      const gain = term - c - rounding * (Math.abs(term) + Math.abs(c));
      if (!isInteger[j]) slope[j] += gain * (gain > 0 ? overU : overL);
      else slope[j] += gain / Math.max(gain > 0 ? U + d : L + d, least);
    };
    const cs = numerator.values, ds = denominator.values;
    if (cs.length === n && ds.length === n) {
      for (let k = 0; k < count; k++) {
        add(candidates[k], way * cs[candidates[k]], way * ds[candidates[k]]);
      }
      return count;
    }
    for (let a = 0, b = 0; a < cs.length || b < ds.length;) {
      const first = a < cs.length ? numerator.indices[a] : n;
      const second = b < ds.length ? denominator.indices[b] : n;
      const j = Math.min(first, second);
      const c = first === j ? cs[a++] : 0, d = second === j ? ds[b++] : 0;
      if (this.#isCandidate[j]) add(j, way * c, way * d);
    }
    return cs.length + ds.length;
  }
}

/** Encloses ratio i's numerator, r · D. */
function productRange({ lower, upper, firstD, firstR }: LiftedBox, i: number): Range {
  const s = lower[firstR + i], t = upper[firstR + i], L = lower[firstD + i], U = upper[firstD + i];
  return { low: down(s * (s < 0 ? U : L)), high: up(t * (t > 0 ? U : L)) };
}
