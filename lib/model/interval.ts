/** Interval arithmetic on boxes, rounded outward. */
import { copyOf, floats } from "../arrays.ts";
import type { Affine } from "./affine.ts";

/** Twice the relative error of one floating-point operation, which covers second-order terms. */
export const EPSILON = Number.EPSILON;

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Range {
  low: number;
  high: number;
}

export function newBox(size: number): Box {
  return { lower: floats(size), upper: floats(size) };
}

export function copyBox({ lower, upper }: Box): Box {
  return { lower: copyOf(lower), upper: copyOf(upper) };
}

/** A number below the exact result of the one or two operations that gave `value`. */
export function down(value: number): number {
  return value * (value > 0 ? 1 - 2 * EPSILON : 1 + 2 * EPSILON);
}

/** A number above the exact result of the one or two operations that gave `value`. */
export function up(value: number): number {
  return value * (value > 0 ? 1 + 2 * EPSILON : 1 - 2 * EPSILON);
}

/**
 * No allowance for rounding covers underflow. An end of a range that closes in on zero, step after
 * step, therefore stops this far from it, and a positive bound below `UNPROVEN` counts as zero.
 */
const NEAR_ZERO = 1e-100, UNPROVEN = 1e-250;

/** The lower end `low`, raised toward `to` as far as is safe. NaN changes nothing. */
export function raised(low: number, to: number): number {
  if (!(to > low)) return low;
  return Math.abs(to) < NEAR_ZERO ? Math.max(to < 0 ? -NEAR_ZERO : 0, low) : to;
}

/** The same for an upper end. */
export function lowered(high: number, to: number): number {
  return to < high ? 0 - raised(-high, -to) : high;
}

/** A lower bound that is positive only if underflow cannot have made it so. */
export function safeSign(bound: number): number {
  return bound > 0 && bound < UNPROVEN ? 0 : bound;
}

/** A slack that also covers whatever underflow has taken from it. */
export function safeSlack(slack: number): number {
  return Math.max(slack, 0) + UNPROVEN;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/**
 * Encloses an affine function's values on a box. Each sum carries a running bound on its own rounding, to which
 * zero terms add nothing: x + 1e-15 on x ≥ 0 is seen to be positive.
 */
export function rangeOf({ indices, values, constant }: Affine, { lower, upper }: Box): Range {
  let low = constant;
  let high = constant;
  let lowError = 0;
  let highError = 0;
  for (let k = 0; k < values.length; k++) {
    const a = values[k];
    if (a === 0) continue;
    const j = indices[k];
    const least = a * (a > 0 ? lower[j] : upper[j]);
    const most = a * (a > 0 ? upper[j] : lower[j]);
    low += least;
    high += most;
    if (least !== 0) lowError += Math.abs(least) + Math.abs(low);
    if (most !== 0) highError += Math.abs(most) + Math.abs(high);
  }
  return { low: low - EPSILON * lowError, high: high + EPSILON * highError };
}

/** Encloses N/D, for D within the positive range [`least`, `most`]. */
export function quotientRange({ low, high }: Range, least: number, most: number): Range {
  return { low: down(low / (low < 0 ? least : most)), high: up(high / (high > 0 ? least : most)) };
}

/** The largest sum of an affine function's terms' magnitudes on a box. */
export function sizeOn({ indices, values, constant }: Affine, { lower, upper }: Box): number {
  let size = Math.abs(constant);
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) continue;
    size += Math.abs(values[k]) * Math.max(-lower[indices[k]], upper[indices[k]]);
  }
  return size;
}
