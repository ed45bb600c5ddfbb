import { floats } from "../arrays.ts";
import type { Affine } from "../model/affine.ts";
import { type Box, clamp } from "../model/interval.ts";
import type { Task, WorkCounter } from "../task.ts";

/** A range narrower than this share of its position is mostly rounding. */
const NARROWEST = 1e-6;
const MOST_PASSES = 30;

/**
 * A typical length along each variable: its range, or, where that is endless, the move that changes
 * its functions by about as much as their other terms do. Rescaling a variable rescales its unit.
 */
export function* unitsOf(
  { lower, upper }: Box,
  affines: Affine[],
  counter: WorkCounter,
): Task<Float64Array> {
  const n = lower.length;
  const unit = floats(n);
  let unknown: number[] = [];
  for (let j = 0; j < n; j++) {
    const width = upper[j] - lower[j];
    if (width === Infinity) unknown.push(j);
    else unit[j] = Math.max(width, NARROWEST * Math.abs(lower[j]));
  }

  for (let pass = 0; pass < MOST_PASSES && unknown.length > 0; pass++) {
    const logarithms = floats(n), counts = floats(n);
    for (const { indices, values, constant } of affines) {
      let atCorner = constant, scale = 0;
      for (let k = 0; k < values.length; k++) {
        const j = indices[k];
        atCorner += values[k] * clamp(0, lower[j], upper[j]);
        scale = Math.max(scale, Math.abs(values[k]) * unit[j]);
      }
      scale = Math.max(scale, Math.abs(atCorner));
      for (let k = 0; k < values.length && scale > 0; k++) {
        if (values[k] === 0 || unit[indices[k]] > 0) continue;
        logarithms[indices[k]] += Math.log(scale / Math.abs(values[k]));
        counts[indices[k]]++;
      }
      if (counter.spend(20 * values.length + 10)) yield;
    }
    for (const j of unknown) if (counts[j] > 0) unit[j] = Math.exp(logarithms[j] / counts[j]);
    // With no constant to go by, any one length will do, and the others follow from it.
    if (unknown.every((j) => counts[j] === 0)) {
      const j = unknown[0];
      unit[j] = Math.abs(clamp(0, lower[j], upper[j])) || 1;
    }
    unknown = unknown.filter((j) => unit[j] === 0);
  }
  for (let j = 0; j < n; j++) unit[j] ||= 1;
  return unit;
}
