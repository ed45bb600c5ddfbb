/** The shapes in which a caller states a problem. */

/** A vector given by its non-zero entries. */
export interface SparseVector<Value = number> {
  /** Distinct positions, from 0, in any order. */
  indices: ArrayLike<number>;
  /** The entry at each position. */
  values: ArrayLike<Value>;
}

/** An array, a typed array, or a sparse vector. */
export type Vector = ArrayLike<number> | SparseVector;

/**
 * One side of the box: a number for all variables, or a vector. `null`, ±Infinity and magnitudes
 * from 1e20 mean no bound. Variables that a sparse vector leaves out keep their default.
 */
export type Bounds = number | null | ArrayLike<number | null> | SparseVector<number | null>;

/** How the two sides of a constraint compare. */
export type Comparison = "<=" | ">=" | "=";

/** The ratio (c·x + alpha) / (d·x + gamma). */
export interface Ratio {
  /** The numerator's coefficients. */
  c: Vector;
  /** The numerator's constant. */
  alpha: number;
  /** The denominator's coefficients. */
  d: Vector;
  /** The denominator's constant. */
  gamma: number;
}

/** The constraint `a·x op b`. */
export interface Constraint {
  /** The coefficients. */
  a: Vector;
  /** The comparison. Default: `"<="`. */
  op?: Comparison;
  /** The right-hand side. */
  b: number;
}

/** The constraint `ratio op value`. */
export interface RatioConstraint extends Ratio {
  /** The comparison. */
  op: Comparison;
  /** The right-hand side. */
  value: number;
}

/** A problem in the JSON form. An unknown key is an error. */
export interface Problem {
  /** Default: `"minimize"`. */
  sense?: "minimize" | "maximize";
  /** The number of variables, or their names. Needed only when no vector is dense. */
  variables?: number | readonly string[];
  /** The ratios that the objective adds up. */
  ratios?: readonly Ratio[];
  /** The objective's linear term, c·x + constant. */
  linear?: { c: Vector; constant?: number };
  /** Linear constraints. */
  constraints?: readonly Constraint[];
  /** Ratio constraints. */
  ratioConstraints?: readonly RatioConstraint[];
  /** Lower bounds. Default: 0. */
  lower?: Bounds;
  /** Upper bounds. Default: none. */
  upper?: Bounds;
  /** The indices of the integer variables. */
  integer?: ArrayLike<number>;
}
