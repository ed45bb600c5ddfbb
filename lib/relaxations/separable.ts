/**
 * A sum of convex curves in one variable each, such as saturating returns, needs no branching.
 * Newton's method finds its minimum, and the tangent plane there is the proof.
 */
import { copyOf, floats } from "../arrays.ts";
import { Combination } from "../lp/combination.ts";
import { addTo, type Affine, identity, isConstant } from "../model/affine.ts";
import { clamp, down, EPSILON, sizeOn } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import { Sum } from "../model/sum.ts";
import type { Quotient } from "../presolve/presolved.ts";
import type { Task, WorkCounter } from "../task.ts";
import type { RelaxationContext } from "./relaxation.ts";

const MOST_STEPS = 60;
/** Rows that share many variables balance slowly. The attempt ends after this many passes over them. */
const MOST_PASSES = 1500;
/** A variable without curvature is given this much, in units of its slope and its range. */
const LEAST_CURVATURE = 1e-2;

/** The ratio (c·xⱼ + α) / (d·xⱼ + γ). */
interface Curve {
  readonly j: number;
  readonly c: number;
  readonly alpha: number;
  readonly d: number;
  readonly gamma: number;
}

/** A bound on the whole region, with its point offered; −∞ if the problem is of another kind. */
export function* separableBound(
  { region, ratios, env, incumbent, heuristics }: RelaxationContext,
): Task<number> {
  const { n, rows, lower, upper, unit } = region;
  if (region.integers.length > 0) return -Infinity;
  const lines: Quotient[] = [], curves: Curve[] = [];
  for (const ratio of ratios) {
    const curve = isConstant(ratio.denominator) ? null : convexCurve(ratio, region);
    if (curve === undefined) return -Infinity;
    if (curve) curves.push(curve);
    else lines.push(ratio);
    if (env.counter.spend(4 * ratio.denominator.values.length + 100)) yield;
  }
  if (curves.length === 0) return -Infinity;

  const x = copyOf(lower), target = copyOf(lower), weights = floats(rows.length);
  const slope = floats(n), softness = floats(n);
  for (const { j, d } of curves) x[j] = d > 0 ? lower[j] : upper[j];
  const pass = rows.reduce((work, { affine }) => work + workOf(affine), 0);
  const deadline = env.counter.work + MOST_PASSES * (pass + n);
  let bound = -Infinity;
  for (let step = 0; step < MOST_STEPS && bound < incumbent.threshold; step++) {
    slope.fill(0);
    softness.fill(0);
    for (const line of lines) addTo(slope, 1 / line.denominator.constant, line.numerator);
    for (const { j, c, alpha, d, gamma } of curves) {
      const inverse = 1 / (d * x[j] + gamma), rate = (c * gamma - alpha * d) * inverse * inverse;
      slope[j] += rate;
      softness[j] -= 2 * d * rate * inverse;
    }
    for (let j = 0; j < n; j++) {
      softness[j] = 1 / (softness[j] || LEAST_CURVATURE * (Math.abs(slope[j]) || 1) / unit[j]);
      target[j] = x[j] - softness[j] * slope[j];
    }
    yield* balanceRows(region, target, softness, weights, env.counter);
    if (env.counter.work > deadline) break;

    let moved = 0;
    for (let j = 0; j < n; j++) {
      const next = clamp(target[j], lower[j], upper[j]);
      moved = Math.max(moved, Math.abs(next - x[j]) / (Math.abs(next - lower[j]) + 1e-3 * unit[j]));
      x[j] = next;
    }
    if (env.counter.spend(30 * (n + curves.length))) yield;
    if (moved > 1e-4 && step < MOST_STEPS - 1) continue;
    yield* heuristics.offer(x);
    bound = Math.max(bound, tangentBound(region, curves, lines, x, weights));
    if (!(moved > 1e-14)) break;
  }
  return bound;
}

function workOf({ values }: Affine): number {
  return 12 * values.length + 20;
}

/** The ratio as a curve, if it has one variable and is surely convex on that variable's range. */
function convexCurve({ numerator, denominator }: Quotient, region: Region): Curve | undefined {
  const k = denominator.values.findIndex((value) => value !== 0);
  const j = denominator.indices[k];
  const only = ({ indices, values }: Affine): number => {
    let found = 0;
    for (let k = 0; k < values.length; k++) {
      if (values[k] !== 0 && indices[k] !== j) return NaN;
      found += values[k];
    }
    return found;
  };
  const [c, alpha, d, gamma] = [
    only(numerator),
    numerator.constant,
    only(denominator),
    denominator.constant,
  ];
  const convex = Math.sign(d) * (alpha * d - c * gamma) > 2 * EPSILON * Math.abs(c * gamma);
  const nearest = d * (d > 0 ? region.lower[j] : region.upper[j]);
  const positive = nearest + gamma > 1e-9 * Math.abs(nearest);
  return convex && positive ? { j, c, alpha, d, gamma } : undefined;
}

/**
 * Solves the quadratic model by adjusting one row's weight at a time. The model's minimiser is
 * `target` clamped to the box, and a row's weight w moves `target` by −w · softness · a.
 */
function* balanceRows(
  { rows, lower, upper }: Region,
  target: Float64Array,
  softness: Float64Array,
  weights: Float64Array,
  counter: WorkCounter,
): Task {
  const push = ({ indices, values }: Affine, weight: number): void => {
    for (let k = 0; k < values.length; k++) {
      target[indices[k]] -= weight * softness[indices[k]] * values[k];
    }
  };
  rows.forEach(({ affine }, f) => push(affine, weights[f]));
  for (let sweep = 0, balanced = false; sweep < MOST_STEPS && !balanced; sweep++) {
    balanced = true;
    for (const [f, { affine, op }] of rows.entries()) {
      const { indices, values, constant } = affine;
      // The row's value falls, piecewise linearly, as its weight grows: bracketed Newton steps.
      let low = op === "<=" ? 0 : -Infinity, high = op === ">=" ? 0 : Infinity;
      for (let step = 0; step < MOST_STEPS; step++) {
        let value = constant, size = Math.abs(constant), give = 0, fullGive = 0;
        for (let k = 0; k < values.length; k++) {
          const j = indices[k], at = clamp(target[j], lower[j], upper[j]);
          const own = softness[j] * values[k] * values[k];
          value += values[k] * at;
          size += Math.abs(values[k] * at);
          fullGive += own;
          if (at === target[j]) give += own;
        }
        if (counter.spend(workOf(affine))) yield;
        if (Math.abs(value) <= 1e-14 * size) break;
        if (value > 0) low = weights[f];
        else high = weights[f];
        let next = clamp(weights[f] + value / (give || fullGive / 4 ** step), low, high);
        if (next !== 0 && (next === low || next === high)) next = (low + high) / 2;
        if (!Number.isFinite(next) || next === weights[f]) break;
        push(affine, next - weights[f]);
        weights[f] = next;
        balanced = rows.length === 1;
      }
    }
  }
}

/** Each curve lies above its tangent at `x`, and weighted rows add at most 0 at a feasible point. */
function tangentBound(
  region: Region,
  curves: Curve[],
  lines: Quotient[],
  x: Float64Array,
  weights: Float64Array,
): number {
  const { n, rows, lower, upper } = region;
  const slopes = floats(n), counts = floats(n);
  const constant = new Sum();
  let allowance = 0;
  for (const { j, c, alpha, d, gamma } of curves) {
    const height = d * x[j] + gamma, ratio = (c * x[j] + alpha) / height;
    const rate = (c - ratio * d) / height;
    slopes[j] += rate;
    constant.add(ratio);
    constant.add(-rate * x[j]);
    const heightSize = Math.abs(d * x[j]) + Math.abs(gamma);
    const ratioSize = (Math.abs(c * x[j]) + Math.abs(alpha) + Math.abs(ratio) * heightSize) /
      height;
    const rateSize = (Math.abs(c) + ratioSize * Math.abs(d) + Math.abs(rate) * heightSize) / height;
    allowance += 4 * EPSILON * (ratioSize + 2 * rateSize * Math.max(-lower[j], upper[j]));
    counts[j]++;
  }
  for (const { j, c, alpha, d, gamma } of curves) {
    const rate = (Math.abs(c * gamma) + Math.abs(alpha * d)) / (d * x[j] + gamma) ** 2;
    allowance += EPSILON * counts[j] * rate * Math.max(-lower[j], upper[j]);
  }

  const sum = new Combination(n, region);
  sum.setBox(region);
  sum.add({ indices: identity(n), values: slopes, constant: constant.total }, 1);
  for (const { numerator, denominator } of lines) {
    sum.add(numerator, 1 / denominator.constant);
    allowance += EPSILON * sizeOn(numerator, region) / denominator.constant;
  }
  rows.forEach((row, f) => sum.addRow(row, weights[f]));
  return down(sum.floor() - allowance - 2 * EPSILON * constant.size) || -Infinity;
}
