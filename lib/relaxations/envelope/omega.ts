/** Where a ratio's or a denominator's range is cut. */
import { clamp } from "../../model/interval.ts";
import type { FocusNode } from "../relaxation.ts";

/** A denominator whose range spans more than this factor is cut on a logarithmic scale. */
const WIDE = 10;
/** ω lies this share of the way from the LP's point to the middle, so never on a face. */
const INWARD = 0.2;

/** Sets coordinate j's ω near `at`, and gives the share of its ratio's error that a unit of it carries.
 * The envelope is of little use until a wide denominator has been cut, so that counts for more. */
export function placeCut(
  { lower, upper, omega }: FocusNode,
  j: number,
  at: number,
  positive: boolean,
): number {
  const low = lower[j], high = upper[j], inside = clamp(at, low, high);
  if (!(positive && high > WIDE * low)) {
    omega[j] += (1 - INWARD) * (inside - omega[j]);
    return 1 / (high - low);
  }
  const span = Math.log(high / low);
  const share = INWARD / 2 + (1 - INWARD) * Math.log(inside / low) / span;
  omega[j] = low * Math.exp(share * span);
  return span / Math.log(WIDE) * Math.min(share, 1 - share) /
    Math.min(omega[j] - low, high - omega[j]);
}
