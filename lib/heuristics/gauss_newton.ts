/** Levenberg and Marquardt's method, for a sum of squared ratios in few variables. It knows the box, but no row. */
import { copyOf, floats } from "../arrays.ts";
import { factorise, solveWith } from "../lp/cholesky.ts";
import { addTo } from "../model/affine.ts";
import { clamp } from "../model/interval.ts";
import type { Objective } from "../model/objective.ts";
import type { Region } from "../model/region.ts";
import type { Task, WorkCounter } from "../task.ts";
import { findGradient } from "./gradient.ts";

const MOST_STEPS = 40;
/** A step that gains less than this share of the value is the last. */
const CONVERGED = 1e-13;

/** Moves the continuous variables of `x` downhill. */
export function* gaussNewton(
  objective: Objective,
  { lower, upper, isInteger, unit }: Region,
  x: Float64Array,
  counter: WorkCounter,
): Task {
  const { ratios, numerators, denominators } = objective, n = x.length;
  const gradient = floats(n),
    row = floats(n),
    curvature = floats(n * n);
  let value = objective.valueAt(x);
  for (let step = 0, damping = 1e-9, moved = true; step < MOST_STEPS && damping < 1e9; step++) {
    if (moved) {
      yield* findGradient(gradient, ratios, objective, counter);
      curvature.fill(0);
      for (let i = 0; i < ratios.length; i++) {
        const { numerator, denominator, apply, weight = 1 } = ratios[i];
        if (apply !== "square" || weight <= 0) continue;
        addTo(row.fill(0), 1 / denominators[i], numerator);
        addTo(row, -numerators[i] / denominators[i] ** 2, denominator);
        for (let a = 0; a < n; a++) {
          for (let b = 0; b <= a; b++) curvature[a * n + b] += 2 * weight * row[a] * row[b];
        }
        if (counter.spend(n * n + 30)) yield;
      }
    }
    const matrix = copyOf(curvature), move = copyOf(gradient);
    for (let j = 0; j < n; j++) {
      const isHeld = isInteger[j] || x[j] === (gradient[j] > 0 ? lower[j] : upper[j]);
      const own = matrix[j * n + j] || Math.abs(gradient[j]) / unit[j] || 1;
      matrix[j * n + j] += (isHeld ? 1e30 : damping) * own;
    }
    if (!factorise(matrix, n)) return;
    solveWith(matrix, move);
    const next = x.map((at, j) => isInteger[j] ? at : clamp(at - move[j], lower[j], upper[j]));
    const reached = objective.valueAt(next), gain = value - reached;
    moved = gain > 0 && denominators.every((D) => D > 0);
    if (moved) x.set(next), value = reached;
    if (Math.abs(gain) <= CONVERGED * Math.abs(value)) return;
    damping = moved ? damping / 10 : Math.max(100 * damping, 1e-4);
  }
}
