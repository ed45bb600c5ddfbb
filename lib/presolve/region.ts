/** The region that rows and bounds describe, with what the rows alone say about the bounds. */
import { bytes } from "../arrays.ts";
import type { Affine } from "../model/affine.ts";
import { type Box, clamp, copyBox } from "../model/interval.ts";
import { fractionsOf, type Model, type Row } from "../model/model.ts";
import { EMPTY, propagateRow, SHRUNK } from "../model/propagate.ts";
import { LOCKED_DOWN, LOCKED_UP, type Region } from "../model/region.ts";
import type { Task, WorkCounter } from "../task.ts";
import { rounded } from "./integer_rows.ts";
import { PresolveOutcome } from "./presolved.ts";
import { unitsOf } from "./units.ts";

const MOST_PASSES = 20;
/** A derived bound is eased by this share, so that an LP's point lies on the row that gave it. */
export const EASING = 1e-9;
/** Rows that force a variable to zero shrink its range without end. Within this, it is centred on 0. */
const VANISHED = 1e-60;

/** The region of the `given` rows within `start`, a box that holds every feasible point. */
export function* regionOf(
  model: Model,
  given: readonly Row[],
  start: Box,
  counter: WorkCounter,
): Task<Region> {
  const { n, integers } = model;
  const box = copyBox(start);
  const { lower, upper } = box;
  const isInteger = bytes(n);
  for (const j of integers) {
    isInteger[j] = 1;
    lower[j] = Math.ceil(lower[j]);
    upper[j] = Math.floor(upper[j]);
    if (lower[j] > upper[j]) throw new PresolveOutcome("infeasible");
  }

  const locks = bytes(n);
  const rows: Row[] = [];
  for (const row of given) {
    rows.push(integers.length > 0 ? rounded(row, isInteger) : row);
    addLocks(locks, row);
    if (counter.spend(4 * row.affine.values.length + 20)) yield;
  }
  // Where each variable is locked one way only, no bound that a row reads can change.
  const passes = locks.includes(LOCKED_DOWN | LOCKED_UP) ? MOST_PASSES : 1;
  yield* narrow(box, model, rows, isInteger, counter, passes);

  const affines: Affine[] = [];
  for (const { numerator, denominator } of fractionsOf(model)) {
    affines.push(numerator, denominator);
  }
  yield* fixUnused(box, locks, affines, counter);
  const unit = yield* unitsOf(box, affines.concat(rows.map((row) => row.affine)), counter);
  return { n, rows, lower, upper, unit, integers, isInteger, locks };
}

/** Shrinks `box` to what the rows leave of it. Its ends stay within `limits`. */
export function* narrow(
  box: Box,
  limits: Box,
  rows: readonly Row[],
  isInteger: Uint8Array,
  counter: WorkCounter,
  passes: number = MOST_PASSES,
): Task {
  const { lower, upper } = box;
  for (let pass = 0, shrunk = true; shrunk && pass < passes; pass++) {
    shrunk = false;
    for (let k = 0; k < rows.length; k++) {
      const row = rows[pass % 2 === 0 ? k : rows.length - 1 - k];
      const outcome = propagateRow(row, box, isInteger);
      if (outcome === EMPTY) throw new PresolveOutcome("infeasible");
      shrunk ||= outcome === SHRUNK;
      if (counter.spend(4 * row.affine.values.length + 20)) yield;
    }
  }
  for (let j = 0; j < lower.length; j++) {
    if (isInteger[j]) continue;
    const holdsZero = lower[j] < upper[j] && lower[j] <= 0 && upper[j] >= 0;
    const vanished = holdsZero && Math.max(-lower[j], upper[j]) < VANISHED;
    if (vanished) [lower[j], upper[j]] = [-VANISHED, VANISHED];
    lower[j] = Math.max(limits.lower[j], lower[j] - EASING * Math.abs(lower[j]));
    upper[j] = Math.min(limits.upper[j], upper[j] + EASING * Math.abs(upper[j]));
  }
}

function addLocks(locks: Uint8Array, { affine: { indices, values }, op }: Row): void {
  const positive = op === "=" ? LOCKED_DOWN | LOCKED_UP : op === "<=" ? LOCKED_UP : LOCKED_DOWN;
  const negative = op === "=" ? positive : LOCKED_DOWN + LOCKED_UP - positive;
  for (let k = 0; k < values.length; k++) {
    if (values[k] !== 0) locks[indices[k]] |= values[k] > 0 ? positive : negative;
  }
}

/** A variable that appears nowhere needs no bounds: it takes the value nearest to zero. */
function* fixUnused(
  { lower, upper }: Box,
  locks: Uint8Array,
  affines: Affine[],
  counter: WorkCounter,
): Task {
  const used = locks.slice();
  let unused = used.reduce((count, lock) => lock ? count : count + 1, 0);
  for (let f = 0; f < affines.length && unused > 0; f++) {
    const { indices, values } = affines[f];
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0 || used[indices[k]]) continue;
      used[indices[k]] = 1;
      unused--;
    }
    if (counter.spend(values.length + 10)) yield;
  }
  for (let j = 0; j < used.length; j++) {
    if (!used[j]) lower[j] = upper[j] = clamp(0, lower[j], upper[j]);
  }
}
