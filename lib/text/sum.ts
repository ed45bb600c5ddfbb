/** The value of an expression: linear terms and ratios. Operations reuse their operands. */
import type { Ratio, SparseVector, Term } from "../../mod.ts";

/** Terms as they were written: a variable may come twice, or with the coefficient 0. */
export interface Affine {
  indices: number[];
  values: number[];
  constant: number;
}

export interface Quotient {
  numerator: Affine;
  denominator: Affine;
  apply?: "abs" | "square";
  /** Set under abs or a power. A factor then goes here, and not into the numerator. */
  weight?: number;
  /** The offset of its division sign, or of what made it a ratio over 1. */
  start: number;
}

/** The largest or the smallest of some terms. */
export interface Extremum {
  kind: "max" | "min";
  terms: Quotient[];
  start: number;
}

export interface Sum extends Affine {
  /** Whether any term stands outside the ratios, even a zero. */
  hasLinear: boolean;
  ratios: Quotient[];
  /** Never empty. */
  extrema?: Extremum[];
}

export function constantSum(constant: number): Sum {
  return { indices: [], values: [], constant, hasLinear: true, ratios: [] };
}

export function variableSum(index: number): Sum {
  return { indices: [index], values: [1], constant: 0, hasLinear: true, ratios: [] };
}

export function quotientSum(quotient: Quotient): Sum {
  return { indices: [], values: [], constant: 0, hasLinear: false, ratios: [quotient] };
}

/** Whether no variable is written in it. `0 x + 2` is not a constant, so it can be a denominator. */
export function isConstant(sum: Sum): boolean {
  return sum.indices.length === 0 && isLinear(sum);
}

export function isLinear({ ratios, extrema }: Sum): boolean {
  return ratios.length === 0 && !extrema;
}

/** Whether it is one plain ratio and numbers. */
export function isOneRatio({ indices, ratios }: Sum): boolean {
  return indices.length === 0 && ratios.length === 1 && ratios[0].weight === undefined;
}

/** Adds `term` to `sum`. */
export function add(sum: Sum, term: Sum): Sum {
  for (const index of term.indices) sum.indices.push(index);
  for (const value of term.values) sum.values.push(value);
  for (const ratio of term.ratios) sum.ratios.push(ratio);
  for (const extremum of term.extrema ?? []) (sum.extrema ??= []).push(extremum);
  sum.constant += term.constant;
  sum.hasLinear ||= term.hasLinear;
  return sum;
}

/** Multiplies or divides `sum`, by applying `scale` to its linear terms, and weights or numerators. */
export function rescale(sum: Sum, scale: (value: number) => number): Sum {
  rescaleAffine(sum, scale);
  for (const term of sum.ratios) rescaleTerm(term, scale);
  for (const extremum of sum.extrema ?? []) {
    for (const term of extremum.terms) rescaleTerm(term, scale);
    if (scale(1) < 0) extremum.kind = extremum.kind === "max" ? "min" : "max";
  }
  return sum;
}

function rescaleTerm(term: Quotient, scale: (value: number) => number): void {
  if (term.weight === undefined) rescaleAffine(term.numerator, scale);
  else term.weight = scale(term.weight);
}

function rescaleAffine(affine: Affine, scale: (value: number) => number): void {
  const { values } = affine;
  for (let k = 0; k < values.length; k++) values[k] = scale(values[k]);
  affine.constant = scale(affine.constant);
}

export function negate(sum: Sum): Sum {
  return rescale(sum, (value) => -value);
}

/** The coefficients, with each variable's terms added up. */
export function vectorOf({ indices, values }: Affine): SparseVector {
  const totals = new Map<number, number>();
  indices.forEach((index, k) => totals.set(index, (totals.get(index) ?? 0) + values[k]));
  for (const [index, total] of totals) if (total === 0) totals.delete(index);
  return { indices: [...totals.keys()], values: [...totals.values()] };
}

export function termOf(quotient: Quotient): Term {
  return { ...ratioOf(quotient), apply: quotient.apply, weight: quotient.weight };
}

export function ratioOf({ numerator, denominator }: Quotient): Ratio {
  return {
    c: vectorOf(numerator),
    alpha: numerator.constant,
    d: vectorOf(denominator),
    gamma: denominator.constant,
  };
}
