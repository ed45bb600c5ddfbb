/** Any ratio is λ + (N − λD)/D. Where c = λd that leaves a constant over D, with nothing to cancel. */
import { coefficient } from "../model/affine.ts";
import { type Box, down, EPSILON } from "../model/interval.ts";
import type { Quotient } from "./presolved.ts";

/** A ratio that is at least `offset` + `scale` / D at every feasible point. The scale is positive. */
export interface ConvexTerm {
  readonly offset: number;
  readonly scale: number;
}

/** Coefficients count as proportional to within this share: what writing them with 15 digits costs. */
export const PROPORTIONAL = 2e-14;
/** The shift may cost at most this share of the term's size. */
const MOST_LOSS = 1e-10;

/**
 * The ratio as a convex term, if it is one. What is left of each cⱼ − λdⱼ is a small share of λdⱼ,
 * and Σ|dⱼxⱼ| exceeds D only by γ and twice the negative terms. So however large the coefficients
 * are, the remainder is a small share of λ.
 */
export function convexTermOf(
  { numerator, denominator, least }: Quotient,
  { lower, upper }: Box,
): ConvexTerm | undefined {
  const { indices, values } = denominator;
  let lead = -1;
  for (let k = 0, most = 0; k < values.length; k++) {
    if (Math.abs(values[k]) > most) [lead, most] = [k, Math.abs(values[k])];
  }
  if (lead < 0) return undefined;
  const shift = coefficient(numerator, indices[lead]) / values[lead];
  let negative = 0, unmatched = 0, share = 8 * EPSILON;
  for (let k = 0; k < values.length; k++) {
    const d = values[k], j = indices[k], c = coefficient(numerator, j);
    const miss = Math.abs(c - shift * d), size = Math.abs(shift * d);
    if (!(miss <= PROPORTIONAL * size)) return undefined;
    if (miss > share * size) share = miss / size;
    if (d !== 0) negative += Math.max(0, -d * lower[j], -d * upper[j]);
    if (c !== 0) unmatched--;
  }
  for (let k = 0; k < numerator.values.length; k++) if (numerator.values[k] !== 0) unmatched++;

  const moved = shift * denominator.constant;
  const scale = numerator.constant - moved -
    2 * EPSILON * (Math.abs(numerator.constant) + Math.abs(moved));
  const spread = 1 + (2 * negative + Math.max(0, -denominator.constant)) / least;
  const loss = shift === 0 ? 0 : 2 * share * Math.abs(shift) * spread;
  const isWorthIt = loss <= MOST_LOSS * (Math.abs(shift) + scale / least);
  return unmatched === 0 && scale > 0 && isWorthIt
    ? { offset: down(shift - loss), scale }
    : undefined;
}
