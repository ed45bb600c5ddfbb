/** A checked problem, in the caller's own numbers, and its way back to the JSON form. */
import { type Affine, constantAffine } from "./affine.ts";
import type { Comparison, Problem, Ratio, TermSum, Vector } from "./json.ts";

export interface Fraction {
  readonly numerator: Affine;
  readonly denominator: Affine;
}

/** The term weight · apply(N/D). A weight of 1 is left out. */
export interface RatioTerm extends Fraction {
  readonly apply?: "abs" | "square";
  readonly weight?: number;
}

/** The constraint Σ terms + linear op value. */
export interface SumRow {
  readonly ratios: readonly RatioTerm[];
  readonly linear?: Affine;
  readonly op: Comparison;
  readonly value: number;
}

/** The row `affine op 0`; the function's constant is −b. */
export interface Row {
  readonly affine: Affine;
  readonly op: Comparison;
  /**
   * If the row was derived with cancellation: for each coefficient, and for the constant, the
   * magnitudes of the caller's inexact numbers that made it. It has the indices of `affine`.
   */
  readonly sizes?: Affine;
  /** The row that presolve strengthened to make this one. They agree on integer points. */
  readonly origin?: Row;
}

export interface FractionConstraint extends Fraction {
  readonly op: Comparison;
  readonly value: number;
}

export interface Model {
  readonly n: number;
  readonly names?: readonly string[];
  /** 1 to minimise and −1 to maximise: the factor that makes the problem a minimisation. */
  readonly sense: 1 | -1;
  /** Whether the objective takes the worst of the ratios' terms, in place of their sum. */
  readonly worstCase?: boolean;
  readonly ratios: readonly RatioTerm[];
  readonly linear?: Affine;
  readonly constraints: readonly Row[];
  readonly ratioConstraints: readonly FractionConstraint[];
  readonly sumConstraints?: readonly SumRow[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The integer variables, ascending. */
  readonly integers: readonly number[];
}

export function variableName({ names }: Pick<Model, "names">, j: number): string {
  return names?.[j] ?? `x[${j}]`;
}

/** Each name with its variable's value. Any name is an own property, `__proto__` too. */
export function variablesAt(
  { names = [] }: Pick<Model, "names">,
  x: readonly number[],
): Record<string, number> {
  return Object.fromEntries(names.map((name, j) => [name, x[j]]));
}

export const SENSES = ["minimize", "maximize", "minimax", "maximin"] as const;

/** Up to this many variables, or from this share of non-zeros, JSON vectors are written in full. */
const DENSE_VARIABLES = 1000;
const DENSE_SHARE = 0.25;

/** The JSON form. It depends on the problem alone, not on how its vectors were given. */
export function modelToJSON(model: Model): Problem {
  const { n, ratios, constraints, ratioConstraints, sumConstraints = [] } = model;
  const small = n <= DENSE_VARIABLES &&
    ratios.length + constraints.length + ratioConstraints.length +
          sumConstraints.flatMap(termsOf).length <= 1e6 / n;

  function vector({ indices, values }: Affine): Vector {
    const places = [...values.keys()].filter((k) => values[k] !== 0);
    if (!small && places.length < DENSE_SHARE * n) {
      return { indices: places.map((k) => indices[k]), values: places.map((k) => values[k]) };
    }
    const dense = new Array<number>(n).fill(0);
    for (const k of places) dense[indices[k]] = values[k];
    return dense;
  }
  const ratio = ({ numerator, denominator }: Fraction): Ratio => ({
    c: vector(numerator),
    alpha: numerator.constant + 0,
    d: vector(denominator),
    gamma: denominator.constant + 0,
  });
  const sum = ({ ratios, linear }: Pick<SumRow, "ratios" | "linear">): TermSum => ({
    ratios: ratios.map(({ apply, weight, ...one }) => ({
      ...ratio(one),
      ...apply && { apply },
      ...weight !== undefined && { weight: weight + 0 },
    })),
    ...linear && { linear: { c: vector(linear), constant: linear.constant + 0 } },
  });
  const side = (bounds: Float64Array): (number | null)[] =>
    Array.from(bounds, (bound) => Number.isFinite(bound) ? bound + 0 : null);

  return {
    sense: SENSES[(model.sense === 1 ? 0 : 1) + (model.worstCase ? 2 : 0)],
    ...model.names && { variables: [...model.names] },
    ...sum(model),
    constraints: constraints.map(({ affine, op }) => ({
      a: vector(affine),
      op,
      b: 0 - affine.constant,
    })),
    ...ratioConstraints.length > 0 && {
      ratioConstraints: ratioConstraints.map((one) => ({
        ...ratio(one),
        op: one.op,
        value: one.value + 0,
      })),
    },
    ...sumConstraints.length > 0 && {
      sumConstraints: sumConstraints.map((one) => ({
        ...sum(one),
        op: one.op,
        value: one.value + 0,
      })),
    },
    lower: side(model.lower),
    upper: side(model.upper),
    ...model.integers.length > 0 && { integer: [...model.integers] },
  };
}

/** The terms of an objective or a sum constraint: the ratios, then the linear term as a ratio over 1. */
export function termsOf(
  { ratios, linear }: Pick<Model, "ratios" | "linear">,
): readonly RatioTerm[] {
  return linear ? [...ratios, { numerator: linear, denominator: constantAffine(1) }] : ratios;
}

/** Every ratio of the problem, wherever it stands. */
export function fractionsOf(model: Model): Fraction[] {
  return [
    ...termsOf(model),
    ...model.ratioConstraints,
    ...(model.sumConstraints ?? []).flatMap(termsOf),
  ];
}
