import { isConstant } from "../model/affine.ts";
import type { Fraction } from "../model/model.ts";
import type { Region } from "../model/region.ts";

/** A ratio whose denominator lies in the positive range [`least`, `most`] at every feasible point. */
export interface Quotient extends Fraction {
  readonly least: number;
  readonly most: number;
  /** −1 if the caller's denominator is the negative of this one. */
  readonly sign: number;
}

/** A minimisation whose objective is the caller's, times the sense, or a rounding below it. */
export interface Presolved {
  /** Bounded, unless there is one ratio alone. */
  readonly region: Region;
  readonly ratios: readonly Quotient[];
}

/** Thrown inside presolve when it finds that there is nothing to search. */
export class PresolveOutcome {
  constructor(readonly status: "infeasible" | "unproven") {}
}

/** Whether the ratio is more than a linear term. */
export function isCurved({ denominator }: Quotient): boolean {
  return !isConstant(denominator);
}
