/** All that the search knows of a relaxation: a box goes in; a bound and advice come out. */
import type { ErrorCode } from "../errors.ts";
import type { Incumbent } from "../heuristics/incumbent.ts";
import type { PrimalHeuristics } from "../heuristics/primal_heuristics.ts";
import type { Basis, Environment, Term } from "../lp/lp.ts";
import { propagateCongruence } from "../model/congruence.ts";
import type { Box } from "../model/interval.ts";
import { EMPTY, glanceAt, LOOSE, propagateRow } from "../model/propagate.ts";
import type { Presolved, Quotient } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";
import type { RelaxationName } from "./names.ts";

/** A way to bound boxes, and the problems that it takes. */
export interface RelaxationKind {
  /** The option that asks for it. */
  readonly name: Exclude<RelaxationName, "auto">;
  /** Why it cannot bound this problem, as the end of a sentence about it; undefined if it can. */
  refusal(problem: Presolved): string | undefined;
  /** The code of the error for such a refusal. Default: `"invalid_input"`. */
  readonly refusalCode?: ErrorCode;
  /** Whether `"auto"` should try it on a problem that it takes: the highest goes first, and 0 never. */
  promise(problem: Presolved, given: Box): number;
  /** A kind that seldom beats it by much. Where this one goes first, that one is only a reserve. */
  readonly refines?: RelaxationName;
  create(context: RelaxationContext): Relaxation;
}

/** The box being bounded. A relaxation may shrink it, and fills in the rest. */
export interface FocusNode extends Box {
  readonly omega: Float64Array;
  /** All zero on entry. Left so, they say that dividing the box would not help. */
  readonly weights: Float64Array;
  /** On entry, the parent's. Slow work raises it on the way, for a solve that is stopped. */
  bound: number;
  /** Where its bounding ended, for its children to start from. No bound may depend on it. */
  basis?: Basis;
  depth: number;
}

export interface Relaxation {
  /** The variables' box, followed by any coordinates of the relaxation's own. */
  readonly root: Box;
  /** Its own coordinates that the caller knows with the opposite sign. */
  readonly mirrored?: readonly number[];
  /** Whether its weights are to be corrected by what the splits of each coordinate have gained. */
  readonly learns?: boolean;
  /** Set once the objective is shown to fall without end. */
  readonly unbounded?: boolean;
  /**
   * A lower bound on the objective in what it leaves of the node; ∞ if that is nothing. It may cut
   * away points that are infeasible, worse than the incumbent, or worse than another point.
   */
  bound(node: FocusNode): Task<number>;
}

/** What a relaxation works with. */
export interface RelaxationContext extends Presolved {
  readonly env: Environment;
  readonly incumbent: Incumbent;
  readonly heuristics: Pick<PrimalHeuristics, keyof PrimalHeuristics>;
  /** The factor that made the caller's problem a minimisation. */
  readonly sense: number;
  /** Whether to spend work on shrinking boxes. */
  readonly tightening: boolean;
  /** The caller's own box. */
  readonly given: Box;
}

/** Ratios over constants, as terms of an LP's objective. Its allowance covers the rounding of a weight. */
export function linearTermsOf(ratios: readonly Quotient[]): Term[] {
  return ratios.map(({ numerator, denominator }) => ({
    affine: numerator,
    weight: 1 / denominator.constant,
  }));
}

/** Shrinks the box by each row in turn. Gives `EMPTY`, or the most that any row did. */
export function* propagateRows(
  { region, env }: Pick<RelaxationContext, "region" | "env">,
  box: Box,
): Task<number> {
  const { rows, isInteger } = region;
  let outcome = LOOSE;
  for (let f = 0; f < rows.length; f++) {
    const row = rows[f], own = glanceAt(row, box) ?? propagateRow(row, box, isInteger);
    if (own === EMPTY || !propagateCongruence(row, box, isInteger)) return EMPTY;
    if (own > outcome) outcome = own;
    if (env.counter.spend(8 * row.affine.values.length + 20)) yield;
  }
  return outcome;
}

/** Decides when LPs fail so often that dividing further is pointless. */
export class FailureBudget {
  #left = 200;

  succeed(): void {
    this.#left = Math.min(this.#left + 0.25, 2000);
  }

  /** Notes a box that taught nothing, and says whether to divide it all the same. */
  fail(): boolean {
    if (this.#left < 1) return false;
    this.#left--;
    return true;
  }
}
