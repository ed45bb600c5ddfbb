/** Conjugate gradients on the normal equations (CGLS), which also converge where the equations conflict. */
import { copyOf, floats } from "../arrays.ts";
import { addTo, type Affine, entriesOf, valueAt } from "../model/affine.ts";
import type { Task, WorkCounter } from "../task.ts";

/** A network needs a step for each arc of its longest path, so steps go on past the least while they are cheap. */
const LEAST_STEPS = 60, MOST_WORK = 1e7;
/** Steps end once the squared misses have shrunk to this share. */
const CLOSE = 1e-12;
/** Or once their squared gradient is this share of them: no move can mend what is left. */
const LEVEL = 1e-14;

/** The shortest move, weighted by `mobility`, that brings the functions as near to zero as any can. */
export function* shortestMove(
  affines: readonly Affine[],
  mobility: Float64Array,
  counter: WorkCounter,
): Task<Float64Array> {
  const slopes = affines.map(({ indices, values }): Affine => ({ indices, values, constant: 0 }));
  const scales = copyOf(affines.map(({ indices, values }) => {
    let norm = 0;
    for (let k = 0; k < values.length; k++) norm += values[k] * values[k] * mobility[indices[k]];
    return norm > 0 ? 1 / norm : 0;
  }));
  const misses = copyOf(affines.map(({ constant }) => -constant)), rates = copyOf(misses);
  const squared = (list: Float64Array, weights: Float64Array): number => {
    let sum = 0;
    for (let k = 0; k < list.length; k++) sum += list[k] * list[k] * weights[k];
    return sum;
  };
  const n = mobility.length, pull = floats(n), direction = floats(n), move = floats(n);
  const start = squared(misses, scales), work = entriesOf(affines) + 10 * affines.length;
  const steps = Math.min(2 * affines.length + 2, Math.max(LEAST_STEPS, MOST_WORK / work));
  for (let step = 0, now = start, former = Infinity; step < steps && now > CLOSE * start; step++) {
    pull.fill(0);
    for (let f = 0; f < slopes.length; f++) {
      addTo(pull, misses[f] * scales[f], slopes[f]);
      if (counter.spend(2 * slopes[f].values.length + 10)) yield;
    }
    const steepness = squared(pull, mobility);
    if (!(steepness > LEVEL * now)) break;
    for (let j = 0; j < pull.length; j++) {
      direction[j] = mobility[j] * pull[j] + steepness / former * direction[j];
    }
    for (let f = 0; f < slopes.length; f++) {
      rates[f] = valueAt(slopes[f], direction);
      if (counter.spend(2 * slopes[f].values.length + 10)) yield;
    }
    const distance = steepness / squared(rates, scales);
    for (let j = 0; j < move.length; j++) move[j] += distance * direction[j];
    for (let f = 0; f < misses.length; f++) misses[f] -= distance * rates[f];
    [now, former] = [squared(misses, scales), steepness];
  }
  return move;
}
