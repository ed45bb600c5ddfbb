/** The shapes in which a caller states a problem. */

/** A vector given by its non-zero entries. */
export interface SparseVector<Value = number> {
  /** Distinct positions, from 0, in any order. */
  indices: ArrayLike<number>;
  /** The entry at each position. */
  values: ArrayLike<Value>;
}

/** A vector given by the names of its variables, once they have names: `{ wheat: 3, rye: 4 }`. */
export type NamedVector<Value = number> = Readonly<Record<string, Value>>;

/** An array, a typed array, or a sparse vector. */
export type Vector = ArrayLike<number> | SparseVector;

/** Wherever a vector is taken, so is one by name. A name that is left out has the coefficient 0. */
export type VectorInput = Vector | NamedVector;

/**
 * One side of the box: a number for all variables, or a vector. `null`, ±Infinity and magnitudes
 * from 1e20 mean no bound. Variables that a sparse vector leaves out keep their default.
 */
export type Bounds = number | null | ArrayLike<number | null> | SparseVector<number | null>;

/** The same, or by name. A name that is left out keeps its default bound. */
export type BoundsInput = Bounds | NamedVector<number | null>;

/** How the two sides of a constraint compare. */
export type Comparison = "<=" | ">=" | "=";

/** The ratio (c·x + alpha) / (d·x + gamma). */
export interface Ratio<V = Vector> {
  /** The numerator's coefficients. */
  c: V;
  /** The numerator's constant. */
  alpha: number;
  /** The denominator's coefficients. */
  d: V;
  /** The denominator's constant. */
  gamma: number;
}

/** What is done to a ratio r: the term is `weight` · r, `weight` · |r| or `weight` · r². */
export interface TermOptions {
  /** Default: the ratio itself. */
  apply?: "abs" | "square";
  /** Of any sign. Default: 1. */
  weight?: number;
}

/** A term of the objective, or of a sum constraint. */
export interface Term<V = Vector> extends Ratio<V>, TermOptions {}

/** A sum of terms and a linear term. */
export interface TermSum<V = Vector> {
  /** The terms. */
  ratios: readonly Term<V>[];
  /** The linear term, c·x + constant. */
  linear?: { c: V; constant?: number };
}

/** The constraint `sum op value`. */
export interface SumConstraint<V = Vector> extends TermSum<V> {
  /** The comparison. */
  op: Comparison;
  /** The right-hand side. */
  value: number;
}

/** The constraint `a·x op b`. */
export interface Constraint<V = Vector> {
  /** The coefficients. */
  a: V;
  /** The comparison. Default: `"<="`. */
  op?: Comparison;
  /** The right-hand side. */
  b: number;
}

/** The constraint `ratio op value`. */
export interface RatioConstraint<V = Vector> extends Ratio<V> {
  /** The comparison. */
  op: Comparison;
  /** The right-hand side. */
  value: number;
}

/** A problem in the JSON form. An unknown key is an error. */
export interface Problem<V = Vector, B = Bounds, I = ArrayLike<number>> {
  /** Default: `"minimize"`. The last two take the largest or the smallest term, plus the linear term. */
  sense?: "minimize" | "maximize" | "minimax" | "maximin";
  /** The number of variables, or their names. Needed only when no vector is dense. */
  variables?: number | readonly string[];
  /** The objective's terms. */
  ratios?: readonly Term<V>[];
  /** The objective's linear term, c·x + constant. */
  linear?: { c: V; constant?: number };
  /** Linear constraints. */
  constraints?: readonly Constraint<V>[];
  /** Ratio constraints. */
  ratioConstraints?: readonly RatioConstraint<V>[];
  /** Constraints on sums of terms. */
  sumConstraints?: readonly SumConstraint<V>[];
  /** Lower bounds. Default: 0. */
  lower?: B;
  /** Upper bounds. Default: none. */
  upper?: B;
  /** The indices of the integer variables. */
  integer?: I;
}

/** A problem as it may be given: in the JSON form, with any vector, bound or list of integers by name. */
export type ProblemInput = Problem<VectorInput, BoundsInput, ArrayLike<number | string>>;
