/**
 * A plane below the objective at every feasible binary point of a box, and high at a given point x̄.
 *
 * Take any binary point s, write tⱼ = |xⱼ − sⱼ| for a flip, and y = 1/D. For any λ, exactly,
 *
 *     r = λ + K·y + Σⱼ gⱼ·tⱼ·y,   with K = N(s) − λD(s) and gⱼ = ±(cⱼ − λdⱼ).
 *
 * A flip's term is zero unless tⱼ = 1, so its y can be replaced by the least or the greatest given
 * that flip. With K ≥ 0, K·y is convex and lies above its tangents. λ = r(s) is the one-flip bound;
 * λ = c/d leaves the tangent alone; and the best λ and s project out the conditional McCormick planes.
 */
import { bytes, floats } from "../../arrays.ts";
import { clamp, EPSILON, up } from "../../model/interval.ts";
import type { Presolved, Quotient } from "../../presolve/presolved.ts";
import type { ConvexTerm } from "../../presolve/shift.ts";
import type { Task, WorkCounter } from "../../task.ts";
import { ConditionalRanges } from "./ranges.ts";
import type { Restriction } from "./restriction.ts";

/** Ratios are taken in batches of about this many entries, between which the search may pause. */
const BATCH = 20_000;

export class Separation {
  /** The latest plane's slopes, which the next call overwrites, and its constant. */
  readonly slope: Float64Array;
  constant: number = 0;
  readonly ranges: ConditionalRanges;
  readonly #quotients: readonly Quotient[];
  readonly #terms: readonly (ConvexTerm | undefined)[];
  /** For the entries of one ratio: sⱼ. */
  readonly #side: Uint8Array;
  readonly #first: Float64Array;
  readonly #second: Float64Array;
  /** The magnitudes of all that has been added to the plane. */
  #size = 0;

  constructor(
    { ratios, region: { n } }: Presolved,
    terms: readonly (ConvexTerm | undefined)[],
    members: readonly number[],
  ) {
    this.#quotients = ratios;
    this.#terms = terms;
    this.slope = floats(n);
    this.ranges = new ConditionalRanges(ratios.length, n, members);
    this.#side = bytes(n);
    [this.#first, this.#second] = [floats(n), floats(n)];
  }

  *separate(ratios: Restriction, x: Float64Array, counter: WorkCounter): Task {
    const terms = this.#terms, p = terms.length;
    this.slope.fill(0);
    this.constant = this.#size = 0;
    for (let i = 0; i < p;) {
      const from = i, stop = ratios.start[i] + BATCH;
      for (; i < p && ratios.start[i] <= stop; i++) {
        const term = terms[i];
        if (term) {
          this.#add(term.offset);
          this.#addReciprocal(ratios, i, term.scale, x);
        } else {
          this.#addRatio(ratios, i, x);
        }
      }
      if (counter.spend(10 * (ratios.start[i] - ratios.start[from]) + 20 * (i - from))) yield;
    }
    this.constant -= (2 * p + x.length + 16) * EPSILON * this.#size;
  }

  #add(term: number): void {
    this.constant += term;
    this.#size += Math.abs(term);
  }

  /**
   * Adds a plane below K/D. With L the least D on the box and aⱼ = |dⱼ|, D = L + Σ aⱼtⱼ. The tangent
   * at L + h is lifted: a variable with aⱼ > h, alone, brings y down to 1/(L + aⱼ) and no further.
   * The slopes are a concave function of aⱼ, so together the variables do no more than one by one.
   */
  #addReciprocal(ratios: Restriction, i: number, K: number, x: Float64Array): void {
    const { variable, d } = ratios,
      { slope } = this,
      from = ratios.start[i],
      to = ratios.start[i + 1];
    const sizes = this.#first, shares = this.#second;
    let negative = 0, h = 0, count = 0;
    for (let k = from; k < to; k++) {
      let a = d[k], share = x[variable[k]];
      if (a < 0) {
        negative -= a;
        a = -a;
        share = 1 - share;
      }
      sizes[count] = a;
      shares[count] = share;
      count += +(share > 0);
      h += a * share;
    }
    // 1/D only falls as L grows, so L is rounded up.
    const L = up(
      ratios.gamma[i] - negative * (1 - (to - from + 2) * EPSILON) + ratios.gammaError[i],
    );
    const lifts = L > 0;
    if (lifts) h = bestReach(sizes, shares, count, h);
    const y = 1 / Math.max(L + h, this.#quotients[i].least * +!lifts), rate = K * y * y;
    const level = 2 * K * y - rate * L, reach = lifts ? h : Infinity;
    let moved = 0, size = 0;
    for (let k = from; k < to; k++) {
      const a = Math.abs(d[k]), fall = a <= reach ? rate * a : level - K / (L + a);
      size += fall;
      if (d[k] > 0) {
        slope[variable[k]] -= fall;
      } else {
        slope[variable[k]] += fall;
        moved += fall;
      }
    }
    this.constant += level - moved;
    this.#size += 2 * size + 4 * K * y + 2 * Math.abs(rate * L);
  }

  #addRatio(ratios: Restriction, i: number, x: Float64Array): void {
    const { variable, c, d } = ratios, { slope } = this, side = this.#side;
    const from = ratios.start[i], to = ratios.start[i + 1];
    const { least, most } = this.#quotients[i], { isMember } = this.ranges;
    const low = this.ranges.low[i], lowThreshold = this.ranges.lowThreshold[i];
    const high = this.ranges.high[i], highThreshold = this.ranges.highThreshold[i];
    let lambda = this.#chooseSides(ratios, i, x);

    let N = ratios.alpha[i], D = ratios.gamma[i], sizeN = Math.abs(N), sizeD = Math.abs(D);
    for (let k = from; k < to; k++) {
      if (!side[k - from]) continue;
      N += c[k];
      D += d[k];
      sizeN += Math.abs(c[k]) + Math.abs(N);
      sizeD += Math.abs(d[k]) + Math.abs(D);
    }
    if (D > 0 && !(lambda < N / D)) lambda = N / D;
    if (!Number.isFinite(lambda)) lambda = 0;
    const K = N - lambda * D - ratios.alphaError[i] - 2 * EPSILON * sizeN -
      Math.abs(lambda) * (ratios.gammaError[i] + 2 * EPSILON * sizeD);
    this.#add(lambda);
    if (K > 0) this.#addReciprocal(ratios, i, K, x);
    else this.#add(K / Math.max(low, least));

    let moved = 0, size = 0;
    for (let k = from; k < to; k++) {
      const j = variable[k], way = 1 - 2 * side[k - from], product = lambda * d[k];
      const g = way * (c[k] - product) - EPSILON * (Math.abs(c[k]) + 2 * Math.abs(product));
      const height = g > 0
        ? Math.min(high - Math.max(way * (highThreshold * isMember[j] - d[k]), 0), most)
        : low + Math.max(way * (d[k] - lowThreshold * isMember[j]), 0);
      const gain = g / Math.max(height, least);
      slope[j] += way * gain;
      if (way < 0) moved += gain;
      size += Math.abs(gain);
    }
    this.constant += moved;
    this.#size += 2 * size;
  }

  /**
   * Chooses s, and gives λ. With zⱼ for xⱼ·y, the ratio is αy + Σ cⱼzⱼ where γy + Σ dⱼzⱼ = 1. At x̄ and
   * its y each zⱼ has a range, so the least value is a continuous knapsack. λ is its multiplier, and
   * sⱼ says which plane holds zⱼ at the end that it takes.
   */
  #chooseSides(ratios: Restriction, i: number, x: Float64Array): number {
    const { variable, c, d } = ratios, side = this.#side;
    const from = ratios.start[i], to = ratios.start[i + 1], { least, most } = this.#quotients[i];
    const L = Math.max(this.ranges.low[i], least), U = Math.min(this.ranges.high[i], most);
    let D = ratios.gamma[i];
    for (let k = from; k < to; k++) D += d[k] * x[variable[k]];
    const y = 1 / clamp(D, L, U), yLow = 1 / U, yHigh = 1 / L;

    // Each zⱼ starts at the end where dⱼzⱼ is least. In the order of c/d, they then cross over.
    let short = 1 - ratios.gamma[i] * y;
    const room = this.#first;
    for (let k = from; k < to; k++) {
      const at = x[variable[k]];
      const zLow = Math.max(at * yLow, y - (1 - at) * yHigh),
        zHigh = Math.min(at * yHigh, y - (1 - at) * yLow);
      short -= d[k] * (d[k] > 0 ? zLow : zHigh);
      room[k - from] = Math.abs(d[k]) * (zHigh - zLow);
    }
    let lambda = NaN;
    for (let k = from; k < to && (short > 0 || Number.isNaN(lambda)); k++) {
      if (!(room[k - from] > 1e-14)) continue;
      lambda = c[k] / d[k];
      short -= room[k - from];
    }
    const split = yHigh > yLow ? (y - yLow) / (yHigh - yLow) : 0.5;
    for (let k = from; k < to; k++) {
      const at = x[variable[k]];
      side[k - from] =
        +(at > 0.999 || (at > 0.001 && at > (c[k] > lambda * d[k] ? 1 - split : split)));
    }
    return lambda;
  }
}

/** The h at which the lifted tangent is highest: Σ shareⱼ · min(sizeⱼ, h) = h. Newton's steps from above. */
function bestReach(sizes: Float64Array, shares: Float64Array, count: number, h: number): number {
  for (let before = -1;;) {
    let small = 0, large = 0, above = 0;
    for (let k = 0; k < count; k++) {
      if (sizes[k] <= h) {
        small += shares[k] * sizes[k];
      } else {
        large += shares[k];
        above++;
      }
    }
    if (above <= before || above === 0 || !(large < 1)) return h;
    before = above;
    h = small / (1 - large);
  }
}
