/** An LP's point breaks rows by its tolerance. This moves it back onto them. */
import { copyOf, ints } from "../arrays.ts";
import { type Affine, affineOf, sparseAffine } from "../model/affine.ts";
import { RowCheck, TOLERANCE } from "../model/feasibility.ts";
import { clamp, EPSILON } from "../model/interval.ts";
import type { Row } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import type { Task, WorkCounter } from "../task.ts";
import { shortestMove } from "./least_squares.ts";

/** A row broken by less than this share of its terms is left alone. */
const CLEAN = 8 * EPSILON;
/** A move that ends this near to a bound or to zero, for its length, was meant to end there. */
const ARRIVED = 1e-6;
/** A value this many units from a bound, or from zero, is probably an LP's rounding. */
const SNAP_DISTANCE = 1e-13;
/** A short decimal has up to six places. */
const DECIMALS = 1e6;
/** From these rounds on, variables may leave a bound other than 0, which presolve may have eased; then any. */
const EASING_ROUND = 1, FREEING_ROUND = 4;
const MOST_ROUNDS = 9;

/** Changes `x` a little so that it is feasible; false if that fails. */
export function* repair(
  region: Region,
  x: Float64Array,
  counter: WorkCounter,
  keepIntegers: boolean = true,
): Task<boolean> {
  const { n, rows, lower, upper, unit, isInteger } = region;
  for (let j = 0; j < n; j++) x[j] = clamp(x[j], lower[j], upper[j]);
  const check = new RowCheck(region), { point } = check;
  const held = new Set<Row>();
  let mobility: Float64Array | undefined;
  for (let round = 0;; round++) {
    let clean = true, feasible = true;
    check.moveTo(x);
    for (const given of rows) {
      const row = given.origin ?? given, before = point.work;
      const miss = check.miss(row);
      if (miss > CLEAN) clean = false;
      if (miss > TOLERANCE) feasible = false;
      if (row.op === "=" || miss > CLEAN) held.add(row);
      if (counter.spend(point.work - before)) yield;
    }
    if (clean || (feasible && round > 0) || round === MOST_ROUNDS) return feasible;

    if (round === 0 || round === EASING_ROUND || round === FREEING_ROUND) {
      mobility = unit.map((length, j) => {
        if ((keepIntegers && isInteger[j]) || lower[j] === upper[j]) return 0;
        const room = round === 0 ? Math.min(x[j] - lower[j], upper[j] - x[j]) : Infinity;
        return length * (round === FREEING_ROUND ? length : Math.min(room, Math.abs(x[j]), length));
      });
    }
    // An LP's point has few variables off their bounds, so the rows are cut down to those.
    const movable: number[] = [], places = ints(n);
    for (let j = 0; j < n; j++) places[j] = mobility![j] > 0 ? movable.push(j) - 1 : -1;
    const affines: Affine[] = [];
    for (const row of held) {
      check.miss(row);
      affines.push(restricted(row.affine, movable, places, check.value));
      if (counter.spend(4 * row.affine.values.length + 200)) yield;
    }
    const move = yield* shortestMove(
      affines,
      copyOf(movable.map((j) => mobility![j])),
      counter,
    );
    for (const [place, j] of movable.entries()) {
      if (move[place] === 0) continue;
      if (!Number.isFinite(move[place])) return false;
      x[j] = snapped(region, j, x[j] + move[place], ARRIVED * Math.abs(move[place]));
      if (x[j] === lower[j] || x[j] === upper[j]) mobility![j] = 0;
    }
  }
}

/** Puts each value that is all but on a bound, or a short decimal, there. Says whether any moved. */
export function snap(region: Region, x: Float64Array): boolean {
  let moved = false;
  for (let j = 0; j < x.length; j++) {
    const before = x[j];
    if (before === region.lower[j]) continue;
    const decimal = Math.round(before * DECIMALS) / DECIMALS;
    const near = Math.abs(decimal - before) <= 2 * CLEAN * Math.abs(before);
    x[j] = snapped(region, j, near ? decimal : before, SNAP_DISTANCE * region.unit[j]);
    moved ||= x[j] !== before;
  }
  return moved;
}

function snapped({ lower, upper }: Region, j: number, value: number, near: number): number {
  if (value - lower[j] <= near) return lower[j];
  if (upper[j] - value <= near) return upper[j];
  return Math.abs(value) <= near ? 0 : value;
}

/** The function in the moves of the `movable` variables, from a point where it has this `value`. */
function restricted(affine: Affine, movable: number[], places: Int32Array, value: number): Affine {
  if (affine.values.length === places.length) {
    return affineOf(movable.map((j) => affine.values[j]), value);
  }
  const indices: number[] = [], values: number[] = [];
  for (let k = 0; k < affine.values.length; k++) {
    const place = places[affine.indices[k]];
    if (place < 0) continue;
    indices.push(place);
    values.push(affine.values[k]);
  }
  return sparseAffine(indices, values, value);
}
