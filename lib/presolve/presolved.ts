import { isConstant } from "../model/affine.ts";
import type { Range } from "../model/interval.ts";
import type { RatioTerm, SumRow } from "../model/model.ts";
import type { Region } from "../model/region.ts";

/** A term whose denominator lies in the range [`least`, `most`], and is positive, at every feasible point. */
export interface Quotient extends RatioTerm {
  /** 0 where the denominator comes as near to zero as one likes. Then `range` is given. */
  readonly least: number;
  readonly most: number;
  /** −1 if the caller's denominator is the negative of this one. */
  readonly sign: number;
  /** Holds the ratio's values, apart from those beyond a `clipped` end. */
  readonly range?: Range;
  /** An end of `range` beyond which the ratio may go, but counts as if it were at that end. */
  readonly clipped?: keyof Range;
}

/** The constraint Σ terms op value. */
export interface QuotientSum extends Pick<SumRow, "op" | "value"> {
  readonly terms: readonly Quotient[];
}

/** What makes a problem more than a plain sum of ratios over denominators that keep clear of zero. */
export interface Composite {
  /** The objective takes the largest of this many first terms, and adds any other. */
  readonly worstOf: number;
  readonly sums: readonly QuotientSum[];
}

/** A minimisation whose objective is the caller's, times the sense, or a rounding below it. */
export interface Presolved {
  /** Bounded, unless there is one plain ratio alone. It holds an optimum, if there is one. */
  readonly region: Region;
  /** Without `composite`, none has a weight or anything applied to it. */
  readonly ratios: readonly Quotient[];
  readonly composite?: Composite;
  /** A feasible point, if presolve had to find one. No denominator is zero there. */
  readonly point?: Float64Array;
  /** Where presolve fixed a scale that is free: the caller's point for one of the region. */
  readonly rescale?: (x: Float64Array) => Float64Array;
}

/** Thrown inside presolve when it finds that there is nothing to search. */
export class PresolveOutcome {
  constructor(readonly status: "infeasible" | "unbounded" | "unproven") {}
}

/** Whether the ratio is more than a linear term. */
export function isCurved({ denominator }: Quotient): boolean {
  return !isConstant(denominator);
}
