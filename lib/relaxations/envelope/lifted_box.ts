import {
  type Box,
  down,
  lowered,
  newBox,
  quotientRange,
  raised,
  rangeOf,
  up,
} from "../../model/interval.ts";
import type { Presolved } from "../../presolve/presolved.ts";

/** A box whose ranges are narrowed one end at a time. */
export class Ranges implements Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor({ lower, upper }: Box) {
    this.lower = lower;
    this.upper = upper;
  }

  width(j: number): number {
    return this.upper[j] - this.lower[j];
  }

  /** Raises coordinate j's lower end to `to`, if that is higher. NaN changes nothing. */
  raise(j: number, to: number): void {
    this.lower[j] = raised(this.lower[j], to);
  }

  cap(j: number, to: number): void {
    this.upper[j] = lowered(this.upper[j], to);
  }
}

/**
 * A box over the variables, the denominators and the ratios. Ratio i has its denominator D in
 * [L, U], at coordinate `firstD + i`, and its value r in [s, t], at `firstR + i`.
 */
export class LiftedBox extends Ranges {
  readonly p: number;
  readonly firstD: number;
  readonly firstR: number;

  constructor(n: number, p: number) {
    super(newBox(n + 2 * p));
    [this.p, this.firstD, this.firstR] = [p, n, n + p];
  }

  /** The region's box, with the ranges that intervals give. */
  static root({ region, ratios }: Presolved): LiftedBox {
    const lifted = new LiftedBox(region.n, ratios.length);
    const { lower, upper, firstD, firstR } = lifted;
    lower.set(region.lower);
    upper.set(region.upper);
    ratios.forEach(({ numerator, least, most }, i) => {
      const { low, high } = quotientRange(rangeOf(numerator, region), least, most);
      [lower[firstD + i], upper[firstD + i]] = [least, most];
      [lower[firstR + i], upper[firstR + i]] = [low, high];
    });
    return lifted;
  }

  /** Whether some denominator or ratio has no value left. */
  isEmpty(): boolean {
    const { lower, upper } = this;
    for (let j = this.firstD; j < lower.length; j++) if (lower[j] > upper[j]) return true;
    return false;
  }

  /** A bound from the ranges alone: Σ s. */
  floor(): number {
    let sum = 0;
    for (let i = 0; i < this.p; i++) sum = down(sum + this.lower[this.firstR + i]);
    return sum;
  }

  /** How far the envelope can lie below the ratios: most at each rectangle's centre. */
  mostError(): number {
    let sum = 0;
    for (let i = 0; i < this.p; i++) sum += this.mostErrorOf(i);
    return sum;
  }

  mostErrorOf(i: number): number {
    const D = this.firstD + i;
    return this.width(D) * this.width(D + this.p) / this.lower[D] / 4;
  }

  /** With Σ r ≤ cutoff, no ratio can exceed its s by more than cutoff − Σ s. */
  share(cutoff: number): void {
    const slack = up(cutoff - this.floor());
    for (let j = this.firstR; j < this.lower.length; j++) this.cap(j, up(this.lower[j] + slack));
  }
}
