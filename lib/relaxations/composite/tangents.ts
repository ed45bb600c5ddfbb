/** Tangents that follow the LP's point: where they touch, and those of a ratio that is a curve in its denominator. */
import { scaled } from "../../model/affine.ts";
import { type Box, down } from "../../model/interval.ts";
import type { Quotient } from "../../presolve/presolved.ts";
import { convexCurve, type Curve } from "../envelope/curves.ts";

/** A square or a curve has tangents at the ends of its range, and this many that move. */
export const MOVING_TANGENTS = 3;

/** sign · r is the convex curve k + K/D. */
export interface SignedCurve extends Curve {
  readonly sign: number;
}

export function signedCurve(term: Quotient, box: Box): SignedCurve | undefined {
  for (const sign of [1, -1]) {
    // A clipped end stands for values beyond it, which a tangent would cut off.
    if (term.clipped === (sign > 0 ? "high" : "low")) continue;
    const curve = convexCurve({ ...term, numerator: scaled(term.numerator, sign) }, box);
    if (curve) return { ...curve, sign };
  }
  return undefined;
}

/** The tangent near D = `at`, as sign · r + slope · D ≥ floor. It holds for every positive D. */
export function tangentOf({ k, low }: Curve, at: number): { slope: number; floor: number } {
  const slope = low / (at * at);
  return { slope, floor: down(k + down(2 * down(Math.sqrt(down(low * slope))))) };
}

/** Where the tangent cuts deepest at the point (D, r): midway, by ratio, to the D that has this r. */
export function deepestTouch({ k, low, sign }: SignedCurve, D: number, r: number): number {
  return sign * r > k ? Math.sqrt(D * low / (sign * r - k)) : 2 * D;
}

/** Puts `at` in place of the furthest touch, but keeps its neighbour on each side. */
export function moveTouch(touches: number[], at: number): void {
  const below = touches.indexOf(Math.max(...touches.filter((touch) => touch < at)));
  const above = touches.indexOf(Math.min(...touches.filter((touch) => touch > at)));
  const distances = touches.map((touch, k) =>
    k === below || k === above ? -1 : Math.abs(touch - at)
  );
  touches[distances.indexOf(Math.max(...distances))] = at;
}
