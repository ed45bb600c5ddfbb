/** The ratios over the variables that are still free in a box of binaries. */
import { floats, ints } from "../../arrays.ts";
import { forEachPair } from "../../model/affine.ts";
import { type Box, EPSILON, newBox } from "../../model/interval.ts";
import type { Presolved } from "../../presolve/presolved.ts";
import type { Task, WorkCounter } from "../../task.ts";

/**
 * Ratio i has the entries from `start[i]` up to `start[i + 1]`, in rising order of c/d, and the fixed
 * variables are part of its α and γ. Those are within `alphaError` and `gammaError` of exact.
 */
export class Restriction {
  readonly start: Int32Array;
  readonly variable: Int32Array;
  readonly c: Float64Array;
  readonly d: Float64Array;
  readonly alpha: Float64Array;
  readonly gamma: Float64Array;
  readonly alphaError: Float64Array;
  readonly gammaError: Float64Array;
  /** The box that it was last restricted to. */
  readonly box: Box;

  /** With room for that many ratios and entries over n variables. */
  constructor(p: number, entries: number, n: number) {
    this.start = ints(p + 1);
    this.variable = ints(entries);
    [this.c, this.d] = [floats(entries), floats(entries)];
    [this.alpha, this.gamma] = [floats(p), floats(p)];
    [this.alphaError, this.gammaError] = [floats(p), floats(p)];
    this.box = newBox(n);
  }

  /** The ratios on the whole region. Those that are `unordered` keep the order of their variables. */
  static *of(
    { ratios, region }: Presolved,
    unordered: readonly unknown[],
    counter: WorkCounter,
  ): Task<Restriction> {
    const room = ratios.reduce(
      (sum, { numerator, denominator }) =>
        sum + Math.min(numerator.values.length + denominator.values.length, region.n),
      0,
    );
    const all = new Restriction(ratios.length, room, region.n), { start, variable, c, d } = all;
    for (const [i, { numerator, denominator }] of ratios.entries()) {
      let end = start[i];
      forEachPair(numerator, denominator, (j, top, bottom) => {
        variable[end] = j;
        c[end] = top;
        d[end++] = bottom;
      });
      start[i + 1] = end;
      [all.alpha[i], all.gamma[i]] = [numerator.constant, denominator.constant];
      if (!unordered[i]) all.#sort(start[i], end);
      if (counter.spend((unordered[i] ? 10 : 100) * (end - start[i]) + 50)) yield;
    }
    return all.restrict(all, region);
  }

  get entries(): number {
    return this.start[this.alpha.length];
  }

  /** An empty one with room for all of this one. */
  blank(): Restriction {
    return new Restriction(this.alpha.length, this.entries, this.box.lower.length);
  }

  covers({ lower, upper }: Box): boolean {
    return this.box.lower.every((low, j) => low <= lower[j] && upper[j] <= this.box.upper[j]);
  }

  /** Becomes `source`, which may be itself, on a box within that one's. */
  restrict(source: Restriction, { lower, upper }: Box): this {
    const { start, variable, c, d } = this;
    const { variable: variables, c: cs, d: ds } = source;
    let end = 0;
    for (let i = 0, k = 0; i < this.alpha.length; i++) {
      let alpha = source.alpha[i], gamma = source.gamma[i], alphaSize = 0, gammaSize = 0;
      for (const last = source.start[i + 1]; k < last; k++) {
        const j = variables[k], at = lower[j];
        if (at < upper[j]) {
          variable[end] = j;
          c[end] = cs[k];
          d[end++] = ds[k];
        } else if (at !== 0) {
          alphaSize += Math.abs(alpha += at * cs[k]) + Math.abs(at * cs[k]);
          gammaSize += Math.abs(gamma += at * ds[k]) + Math.abs(at * ds[k]);
        }
      }
      start[i + 1] = end;
      this.alpha[i] = alpha;
      this.gamma[i] = gamma;
      this.alphaError[i] = source.alphaError[i] + EPSILON * alphaSize;
      this.gammaError[i] = source.gammaError[i] + EPSILON * gammaSize;
    }
    const n = this.box.lower.length;
    this.box.lower.set(lower.subarray(0, n));
    this.box.upper.set(upper.subarray(0, n));
    return this;
  }

  #sort(from: number, to: number): void {
    const keys = this.c.slice(from, to).map((c, k) => c / this.d[from + k]);
    const order = Array.from(keys.keys()).sort((s, t) => keys[s] - keys[t] || 0);
    for (const list of [this.variable, this.c, this.d]) {
      list.set(order.map((k) => list[from + k]), from);
    }
  }
}
