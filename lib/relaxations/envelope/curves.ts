/** Ratios that are a convex curve in their denominator alone. */
import { coefficient, combined } from "../../model/affine.ts";
import { type Box, EPSILON, rangeOf, sizeOn } from "../../model/interval.ts";
import type { Quotient } from "../../presolve/presolved.ts";
import { PROPORTIONAL } from "../../presolve/shift.ts";

/** N = k·D + K, with K in the narrow positive range [`low`, `high`]. So r = k + K/D. */
export interface Curve {
  readonly k: number;
  readonly low: number;
  readonly high: number;
}

/** K may vary by this share of itself. */
const NEARLY_CONSTANT = 1e-9;

export function convexCurve({ numerator, denominator }: Quotient, box: Box): Curve | undefined {
  const { indices, values } = denominator;
  const lead = values.findIndex((value) => value !== 0);
  if (lead < 0) return undefined;
  const k = coefficient(numerator, indices[lead]) / values[lead];
  const follows = (d: number, place: number): boolean =>
    Math.abs(coefficient(numerator, indices[place]) - k * d) <= PROPORTIONAL * Math.abs(k * d);
  if (!values.every(follows)) return undefined;

  const rest = rangeOf(combined(numerator, denominator, (c, d) => c - k * d), box);
  const rounding = EPSILON * (sizeOn(numerator, box) + 2 * Math.abs(k) * sizeOn(denominator, box));
  const [low, high] = [rest.low - rounding, rest.high + rounding];
  return low > 0 && high - low <= NEARLY_CONSTANT * low ? { k, low, high } : undefined;
}

/** A safe bound on the least of a·r + b·D − μ·N along the curve, for D in [L, U] and a ≥ 0. */
export function leastOnCurve(
  { k, low, high }: Curve,
  a: number,
  b: number,
  mu: number,
  L: number,
  U: number,
): number {
  const A = a * low, B = b - mu * k;
  const turn = B > 0 ? Math.sqrt(A) / Math.sqrt(B) : Infinity;
  const D = Math.min(Math.max(turn, L), U);
  const constant = a * k - mu * (mu > 0 ? high : low);
  const size = Math.abs(a * k) + Math.abs(mu) * high + A / D + (Math.abs(b) + Math.abs(mu * k)) * U;
  return constant + A / D + B * D - 8 * EPSILON * size;
}
