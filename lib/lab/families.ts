/** Seeded families of problems, for benchmarks and tests. */
import type { Comparison, Constraint, Problem, Ratio } from "../../mod.ts";

/** A ratio whose vectors are plain arrays. */
export interface DenseRatio extends Ratio {
  /** The numerator's coefficients. */
  c: number[];
  /** The denominator's coefficients. */
  d: number[];
}

/** A constraint whose vector is a plain array. */
export interface DenseConstraint extends Constraint {
  /** The coefficients. */
  a: number[];
  /** The comparison. */
  op: Comparison;
}

/** A problem whose vectors are all plain arrays. */
export interface DenseProblem extends Problem {
  /** The objective's terms. */
  ratios: DenseRatio[];
  /** Linear constraints. */
  constraints: DenseConstraint[];
  /** Upper bounds. Default: none. */
  upper?: number[];
}

/** The families that {@link generated} knows. */
export const FAMILIES: readonly string[] = ["wide", "square", "tall", "bowl", "concave"];

/** The list `make(0)`, `make(1)`, … of `count` entries. */
export function times<T>(count: number, make: (i: number) => T): T[] {
  return Array.from({ length: count }, (_, i) => make(i));
}

function round(value: number): number {
  return Math.round(value * 1e4) / 1e4;
}

/** Seeded draws (Mulberry32), rounded to four decimals so that every solver reads the same numbers. */
export function uniform(seed: number): (low: number, high: number) => number {
  let state = seed >>> 0;
  return (low, high) => {
    let t = state = (state + 0x6d2b79f5) >>> 0;
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return round(low + (high - low) * (((t ^ (t >>> 14)) >>> 0) / 2 ** 32));
  };
}

/** The problem named `family-ratios-rows-variables-seed`, such as `wide-3-100-1000-1`. */
export function generated(name: string): DenseProblem {
  if (!/^[a-z]+(-\d+){4}$/.test(name)) {
    throw new RangeError(`"${name}" is not of the form family-ratios-rows-variables-seed.`);
  }
  const [family, ...sizes] = name.split("-");
  const [p, m, n, seed] = sizes.map(Number);
  const draw = uniform(seed * 7919 + p * 31 + m * 17 + n);
  const vector = (low: number, high: number): number[] => times(n, () => draw(low, high));
  const rows = (high: number, rhs: () => number): DenseConstraint[] =>
    times(m, () => vector(0, high)).map((a) => ({ a, op: "<=", b: rhs() }));

  switch (family) {
    case "wide": // few ratios, thousands of variables, denominators that span orders of magnitude
      return {
        ratios: times(p, () => ({
          c: vector(0, 10),
          alpha: draw(0.01, 1),
          d: vector(0, 10),
          gamma: draw(0.01, 1),
        })),
        constraints: rows(10, () => draw(1, 10)),
      };
    case "square": // too many of both for either relaxation to have it easy
      return {
        sense: "maximize",
        ratios: times(p, () => ({ c: vector(0, 0.5), alpha: 2, d: vector(0, 0.5), gamma: 2 })),
        constraints: rows(1, () => 1),
      };
    case "tall": // many ratios of mixed sign, few variables
    case "bowl": // the same with positive numerators, which draws the optimum inside the box
      return {
        ratios: times(p, () => {
          const d = vector(-1, 1);
          const reach = d.reduce((sum, v) => sum + Math.max(0, -v), 0);
          const c = family === "tall" ? vector(-1, 1) : vector(-0.3, 0.3);
          const alpha = family === "tall" ? draw(-1, 1) : draw(1, 2);
          return { c, alpha, d, gamma: round(reach + draw(0.1, 1)) };
        }),
        constraints: rows(1, () => draw(0.35 * n, 0.6 * n)),
        upper: times(n, () => 1),
      };
    case "concave": { // one budget over n saturating returns x / (a x + b); p = n, m = 1
      const only = (i: number, value: number): number[] => times(n, (j) => (j === i ? value : 0));
      return {
        sense: "maximize",
        ratios: times(n, (i) => ({
          c: only(i, 1),
          alpha: 0,
          d: only(i, draw(0.5, 2)),
          gamma: draw(0.5, 2),
        })),
        constraints: [{ a: times(n, () => 1), op: "=", b: n / 2 }],
      };
    }
    default:
      throw new RangeError(`Unknown family "${family}". Choose from ${FAMILIES.join(", ")}.`);
  }
}
