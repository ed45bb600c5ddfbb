/** Where each term of a composite problem is found among the coordinates, and in the LP. */
import type { Range } from "../../model/interval.ts";
import { sidesOf } from "../../model/terms.ts";
import type { Presolved, Quotient } from "../../presolve/presolved.ts";
import type { LiftedBox } from "../envelope/lifted_box.ts";

/** Terms whose sum is at most `cap`. Their weights are those of this side. */
export interface Side {
  /** The place of the first among all the terms. The others follow it. */
  readonly first: number;
  readonly terms: readonly Quotient[];
  readonly cap: number;
}

export class Layout {
  /** The objective's terms, then those of each sum constraint. */
  readonly terms: readonly Quotient[];
  /** How many of them are the objective's, and of how many of those it takes the largest. */
  readonly inObjective: number;
  readonly worstOf: number;
  /** One for each inequality, and two for each equality. */
  readonly sides: Side[] = [];

  constructor({ ratios, composite }: Presolved) {
    const { worstOf, sums } = composite!;
    this.terms = [...ratios, ...sums.flatMap(({ terms }) => terms)];
    this.worstOf = worstOf;
    let first = this.inObjective = ratios.length;
    for (const sum of sums) {
      for (const side of sidesOf(sum.terms, sum)) this.sides.push({ first, ...side });
      first += sum.terms.length;
    }
  }
}

/** Term i's ratio, as far as the box tells. */
export function ratioRangeIn({ lower, upper, firstR }: LiftedBox, i: number): Range {
  return { low: lower[firstR + i], high: upper[firstR + i] };
}

/** Whether term i's coordinate r is N/D on all of the box, and not a clipped end that stands for more. */
export function isUnclipped({ clipped, range }: Quotient, { low, high }: Range): boolean {
  return !clipped || (clipped === "low" ? low > range!.low : high < range!.high);
}
