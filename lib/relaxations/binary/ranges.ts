/** The range of each denominator on a box of binaries, given the value of any one variable. */
import { bytes, floats } from "../../arrays.ts";
import { EPSILON, type Range } from "../../model/interval.ts";
import { kthLargest } from "../../select.ts";
import type { Restriction } from "./restriction.ts";

/**
 * For any threshold θ, and counts k from `fewest` to `most` among the cardinality constraint's
 * members, Σ dⱼxⱼ ≤ max θk + Σ max(dⱼ − θ, 0). Setting xⱼ against the sign of dⱼ − θ takes |dⱼ − θ|
 * off that. The best θ is the k-th largest dⱼ. The least value is the greatest of −D.
 */
export class ConditionalRanges {
  /** For ratio i: D ≤ `high[i]`, with the threshold `highThreshold[i]`; likewise −D ≤ −`low[i]`. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly lowThreshold: Float64Array;
  readonly highThreshold: Float64Array;
  /** 1 for a member of the cardinality constraint. */
  readonly isMember: Uint8Array;
  readonly #scratch: Float64Array;
  #threshold = 0;

  constructor(p: number, n: number, members: readonly number[]) {
    [this.low, this.high] = [floats(p), floats(p)];
    [this.lowThreshold, this.highThreshold] = [floats(p), floats(p)];
    this.isMember = bytes(n);
    for (const j of members) this.isMember[j] = 1;
    this.#scratch = floats(n);
  }

  /** Works out ratio i's, where `free` members are not fixed and `count` of those are 1. */
  update(ratios: Restriction, i: number, free: number, count: Range): void {
    this.high[i] = this.#greatest(ratios, i, 1, free, count);
    this.highThreshold[i] = this.#threshold;
    this.low[i] = -this.#greatest(ratios, i, -1, free, count);
    this.lowThreshold[i] = -this.#threshold;
  }

  #greatest(
    ratios: Restriction,
    i: number,
    sign: number,
    free: number,
    { low: fewest, high: most }: Range,
  ): number {
    const { start, variable, d } = ratios, { isMember } = this, scratch = this.#scratch;
    const from = start[i], to = start[i + 1];
    let listed = 0, positive = 0, negative = 0;
    for (let k = from; k < to; k++) {
      if (!isMember[variable[k]]) continue;
      const value = scratch[listed++] = sign * d[k];
      positive += +(value > 0);
      negative += +(value < 0);
    }
    const absent = free - listed;
    let threshold = 0;
    if (positive > most) threshold = kthLargest(scratch, listed, Math.max(most, 1));
    else if (free - negative < fewest) threshold = kthLargest(scratch, listed, fewest - absent);
    this.#threshold = threshold;

    const fixed = threshold * (threshold > 0 ? most : fewest);
    let sum = absent * Math.max(-threshold, 0);
    for (let k = from; k < to; k++) {
      const above = sign * d[k] - threshold * isMember[variable[k]];
      if (above > 0) sum += above;
    }
    const size = Math.abs(ratios.gamma[i]) + Math.abs(fixed) + sum + Math.abs(threshold);
    return sign * ratios.gamma[i] + fixed + sum + ratios.gammaError[i] +
      (to - from + 8) * EPSILON * size;
  }
}
